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

/* When the wait began that will never be answered. */
static ktime_t stalled_since;

static void end_pause(void)
{
	if (last.place && !last.is_poll && !quiet)
		say("delayed\t%llu", last.ns);
	last.place = 0;
}

void end_stall(void)
{
	if (stalled_since && !quiet)
		say("timed_out\t%llu", ktime_get() - stalled_since);
	stalled_since = 0;
}

/* It takes a few turns to know a wait. */
void begin_stall(void)
{
	end_stall();
	stalled_since = ktime_get() - (last.place && last.is_poll ? last.ns : 0);
}

void tell_delay(void)
{
	end_pause();
	end_stall();
}

static void note_pause(unsigned long place, u64 ns)
{
	if (place != last.place || last.writes != register_writes) {
		end_pause();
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
