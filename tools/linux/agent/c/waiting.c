// SPDX-License-Identifier: GPL-2.0
/*
 * A driver that reads one register over and over, and writes nothing new, is
 * waiting for the hardware: a PLL to lock, a divider to settle. Where no rule
 * says what it waits for, it is shown one guess after another until it goes on,
 * unless a test has said that the bits it waits for are stuck.
 */
#include <linux/delay.h>
#include <linux/irqflags.h>
#include <linux/kernel.h>
#include <linux/sched.h>
#include <linux/string.h>
#include <linux/time64.h>

#include "board.h"
#include "host.h"
#include "observers.h"
#include "registers.h"

/* A pause between two reads gives the game away at once. */
#define PATIENCE		200
#define WEIGHT_OF_A_PAUSE	(PATIENCE / 2)
#define HOPELESS		100000
#define GUESSES_TOLD		100

#define STUCK_REGISTERS		16
/* These end a wait for the register's other bits. */
#define GUESSES_IF_STUCK	3
/* A driver may count up to a second in microseconds before it gives up. */
#define HOPELESS_IF_STUCK	2500000
/* One that goes by the time of day, and hardly pauses, is helped along by this many slow reads. */
#define SLOW_READS		20000
#define SLOW_READ_NS		NSEC_PER_MSEC

struct stuck {
	u64 address;
	u32 bits, value;
	/* How many reads are still to see the register as it is. */
	unsigned int spared;
};

static struct stuck stuck[STUCK_REGISTERS];
static int stuck_count;
/* Whoever only looks for a wait need not sit through it. */
static bool ends_at_stall;

struct watch {
	u64 address;
	struct accessor by;
	unsigned long pauses;
	unsigned int repeats, guesses;
};

/* A loop may read a few registers in turn. */
static struct watch watches[4];
static unsigned int next_watch;
static unsigned long pauses, writes, idle_ticks;
/* The task that runs the driver. */
static struct task_struct *worker;
/* Guesses start with one bit at a time, and are told, which shows the bit that ends a wait. */
static bool bit_by_bit;

#define COUNT_PAUSES_IN(function, parameters, arguments)	\
void __real_##function parameters __weak;			\
void __wrap_##function parameters;				\
void __wrap_##function parameters				\
{								\
	pauses++;						\
	__real_##function arguments;				\
}

/* udelay(), ndelay() and cpu_relax() all come to the first. */
COUNT_PAUSES_IN(time_travel_ndelay, (unsigned long ns), (ns))
COUNT_PAUSES_IN(msleep, (unsigned int ms), (ms))

void __wrap_usleep_range_state(unsigned long min, unsigned long max, unsigned int state);

/* With no high-resolution timers it would last until the next tick, and use up a short timeout in one turn. */
void __wrap_usleep_range_state(unsigned long min, unsigned long max, unsigned int state)
{
	pauses++;
	__real_time_travel_ndelay(min * NSEC_PER_USEC);
	if (!irqs_disabled())
		schedule();
}

void forget_waiting(void)
{
	memset(watches, 0, sizeof(watches));
	writes = idle_ticks = 0;
	worker = current;
}

void __real_time_travel_sleep(void);
void __wrap_time_travel_sleep(void);

/* No interrupt ever comes here. The place to tell is where the driver sleeps, not the idle loop. */
void __wrap_time_travel_sleep(void)
{
	if (worker && ++idle_ticks == HOPELESS) {
		struct fault_site site = { KSTK_EIP(worker), KSTK_EBP(worker), KSTK_ESP(worker) };

		board_trapped(&site, "hang", "sleeps for ever");
	}
	__real_time_travel_sleep();
}

/* A loop may clear a flag at each turn, and be waiting all the same. */
void note_write(u64 address, u32 value)
{
	static u64 last_address;
	static u32 last_value;

	if (++writes == HOPELESS)
		die("hang", "writes for ever, last to the register at %#llx", address);
	if (address != last_address || value != last_value)
		memset(watches, 0, sizeof(watches));
	last_address = address;
	last_value = value;
}

static struct watch *watch_for(u64 address, const struct accessor *by)
{
	struct watch *watch;

	for (watch = watches; watch < watches + ARRAY_SIZE(watches); watch++)
		if (watch->address == address && !memcmp(&watch->by, by, sizeof(*by)))
			return watch;
	watch = &watches[next_watch++ % ARRAY_SIZE(watches)];
	*watch = (struct watch){ .address = address, .by = *by, .pauses = pauses };
	return watch;
}

/* The first suits any wait for one bit. The rest are for waits on several. */
static u32 guess(unsigned int turn, u32 value)
{
	switch (turn %= 4 + 2 * 32) {
	case 0:
		return ~value;
	case 1:
		return ~0U;
	case 2:
		return 0;
	case 3:
		return value;
	default:
		return turn & 1 ? BIT((turn - 4) / 2) : value ^ BIT((turn - 4) / 2);
	}
}

static struct stuck *stuck_at(u64 address)
{
	int at;

	for (at = 0; at < stuck_count; at++)
		if (stuck[at].address == address)
			return &stuck[at];
	return NULL;
}

static u32 with_stuck_bits(const struct stuck *held, u32 value)
{
	return held ? (value & ~held->bits) | (held->value & held->bits) : value;
}

static void keep_waiting(u64 address, unsigned int turn)
{
	if (!turn && !quiet) {
		say("stalled\t%llu\t%s", address, stack_here());
		begin_stall();
	}
	if (turn == HOPELESS_IF_STUCK || ends_at_stall)
		die("hang", "waits for ever on the register at %#llx", address);
	if (turn / SLOW_READS == 1)
		__real_time_travel_ndelay(SLOW_READ_NS);
}

u32 answer_waiting(u64 address, u32 value, const struct accessor *by)
{
	struct watch *watch = watch_for(address, by);
	struct stuck *held = stuck_at(address);
	unsigned int turn;
	u32 shown;

	if (held && held->spared) {
		held->spared -= !quiet;
		held = NULL;
	}
	value = with_stuck_bits(held, value);
	if (tracing_calls && !quiet && watch->repeats < WEIGHT_OF_A_PAUSE / 8)
		say("consulted\t%llu\t%u\t%s", address, value, stack_here());
	watch->repeats += watch->pauses == pauses ? 1 : WEIGHT_OF_A_PAUSE;
	watch->pauses = pauses;
	if (watch->repeats <= PATIENCE)
		return value;
	if (held && watch->guesses >= GUESSES_IF_STUCK) {
		keep_waiting(address, watch->guesses++ - GUESSES_IF_STUCK);
		return value;
	}
	if (!watch->guesses && !quiet)
		say("waited\t%llu", address);
	if (watch->guesses == HOPELESS)
		die("hang", "waits for ever on the register at %#llx", address);
	turn = watch->guesses++;
	if (!bit_by_bit || held)
		return with_stuck_bits(held, guess(turn, value));
	shown = turn < 32 ? value ^ BIT(31 - turn) : guess(turn - 32, value);
	if (turn < GUESSES_TOLD && !quiet)
		say("guessed\t%llu\t%u", address, shown ^ value);
	return shown;
}

static void guess_bits(void)
{
	bit_by_bit = true;
}

/* ADDRESS BITS VALUE [SPARED]: it replaces what was said of the register before. With no bits it is free again. */
static void stick_bits(void)
{
	struct stuck given = { .address = next_number() };
	struct stuck *held = stuck_at(given.address);

	given.bits = next_number();
	given.value = next_number();
	given.spared = next_number();
	if (held)
		*held = stuck[--stuck_count];
	if (stuck_count == STUCK_REGISTERS)
		die("crash", "more than %d registers are stuck", STUCK_REGISTERS);
	if (given.bits)
		stuck[stuck_count++] = given;
}

static void end_at_stall(void)
{
	ends_at_stall = true;
}

const struct command waiting_commands[] = {
	{ "end_at_stall", end_at_stall },
	{ "stick_bits", stick_bits },
	{ "guess_bits", guess_bits },
	{}
};
