// SPDX-License-Identifier: GPL-2.0
/*
 * Tells how long drivers ask to pause. Pauses from one place, with reads and no
 * write between them, are a poll: how many there are is up to the hardware.
 */
#include <linux/delay.h>
#include <linux/ktime.h>
#include <linux/sched.h>

#include "board.h"
#include "observers.h"

static struct pause {
	unsigned long place, reads, writes;
	u64 ns;
	bool is_poll;
} last;

void tell_delay(void)
{
	if (!last.place)
		return;
	if (!quiet)
		say("%s\t%llu", last.is_poll ? "polled" : "delayed", last.ns);
	last.place = 0;
}

static void note_pause(unsigned long place, u64 ns)
{
	if (place != last.place || last.writes != register_writes) {
		tell_delay();
		last = (struct pause){ place, register_reads, register_writes };
	}
	last.is_poll |= last.reads != register_reads;
	last.ns += ns;
}

HOOK(void board_ndelay(unsigned long ns))
{
	/* cpu_relax() comes here for one. */
	if (ns > 1)
		note_pause(_RET_IP_, ns);
	time_travel_ndelay(ns);
}

HOOK(void board_msleep(unsigned int ms))
{
	board_might_sleep();
	note_pause(_RET_IP_, (u64)ms * NSEC_PER_MSEC);
	msleep(ms);
}

HOOK(void board_usleep_range(unsigned long min, unsigned long max, unsigned int state))
{
	board_might_sleep();
	note_pause(_RET_IP_, (u64)min * NSEC_PER_USEC);
	usleep_range_state(min, max, state);
}

HOOK(ktime_t board_ktime_get(void))
{
	return ktime_get();
}
