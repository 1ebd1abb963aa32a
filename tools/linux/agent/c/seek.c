// SPDX-License-Identifier: GPL-2.0
/*
 * Part of core.c: finds register values with which a clock runs, for one that
 * its driver can read but not set. It knows no layout: it supposes values for
 * whichever registers recalc_rate() reads, and sees what rate comes out.
 */
#include "registers.h"

#define SUPPOSED_REGISTERS	8
#define SUPPOSED_BITS		(SUPPOSED_REGISTERS * 32)
#define STEPS_OF_A_CLIMB	24

static struct {
	struct clk_core *core;
	unsigned long reference, target;
	/* Flipped in each register as it is first read. */
	u32 scramble;
	u64 addresses[SUPPOSED_REGISTERS];
	u32 values[SUPPOSED_REGISTERS], flips[SUPPOSED_REGISTERS];
	int count;
} seeking;

static u32 supposed_value(u64 address, u32 value)
{
	int at = 0;

	while (at < seeking.count && seeking.addresses[at] != address)
		at++;
	if (at == SUPPOSED_REGISTERS)
		return value;
	if (at == seeking.count) {
		seeking.addresses[seeking.count++] = address;
		seeking.values[at] = value;
		seeking.flips[at] = seeking.scramble;
	}
	return value ^ seeking.flips[at];
}

static void flip(int bit)
{
	seeking.flips[bit / 32] ^= BIT(bit % 32);
}

/* 0 if the driver objects to the values, or if they only bypass a PLL. */
static unsigned long supposed_rate(void)
{
	unsigned long before = complaints, rate;

	forget_waiting();
	rate = seeking.core->ops->recalc_rate(seeking.core->hw, seeking.reference);
	if (complaints != before || (rate == seeking.reference && rate < seeking.target))
		return 0;
	return rate;
}

/* Any rate below the target beats any above it, so that a field fills from its top bit down. */
static bool is_nearer(unsigned long rate, unsigned long than)
{
	if (!rate || !than)
		return rate;
	return than > seeking.target ? rate < than : rate > than && rate <= seeking.target;
}

/* Takes back each flip that is not needed: for the clock to run at all, or else for it to keep this rate. */
static void drop_needless_flips(unsigned long keep)
{
	int bit;

	for (bit = seeking.count * 32 - 1; bit >= 0; bit--) {
		unsigned long rate;

		if (!(seeking.flips[bit / 32] & BIT(bit % 32)))
			continue;
		flip(bit);
		rate = supposed_rate();
		if (!rate || (keep && rate != keep))
			flip(bit);
	}
}

/* Makes the best flip of one bit or of two. False if none helps. */
static bool climb(void)
{
	unsigned long now = supposed_rate(), best = now, rate;
	int effective[SUPPOSED_BITS], count = 0, first = -1, second = -1, i, j;

	for (i = 0; i < seeking.count * 32 && best != seeking.target; i++) {
		flip(i);
		rate = supposed_rate();
		flip(i);
		if (rate != now)
			effective[count++] = i;
		if (is_nearer(rate, best)) {
			best = rate;
			first = i;
		}
	}
	for (i = 0; i < count && best != seeking.target; i++) {
		flip(effective[i]);
		for (j = 0; j < i; j++) {
			flip(effective[j]);
			rate = supposed_rate();
			flip(effective[j]);
			if (is_nearer(rate, best)) {
				best = rate;
				first = effective[i];
				second = effective[j];
			}
		}
		flip(effective[i]);
	}
	if (first >= 0)
		flip(first);
	if (second >= 0)
		flip(second);
	return first >= 0;
}

/* CLOCK RATE SCRAMBLE: tells the nearest rate that it finds from that start, and the registers for it. */
static void seek_rate(void)
{
	int i;

	memset(&seeking, 0, sizeof(seeking));
	seeking.core = next_clock();
	seeking.target = next_number();
	seeking.scramble = next_number();
	seeking.reference = seeking.core->parent ? seeking.core->parent->rate : 0;
	quiet = true;
	clk_prepare_lock();
	suppose_registers(supposed_value);
	if (supposed_rate())
		drop_needless_flips(0);
	seeking.scramble = 0;
	for (i = 0; i < STEPS_OF_A_CLIMB && climb(); i++)
		;
	drop_needless_flips(supposed_rate());
	say("=\t%lu", supposed_rate());
	suppose_registers(NULL);
	clk_prepare_unlock();
	for (i = 0; i < seeking.count; i++)
		if (seeking.flips[i])
			say("register\t%llu\t%u", seeking.addresses[i], seeking.values[i] ^ seeking.flips[i]);
}

static void reread_subtree(struct clk_core *core)
{
	struct clk_core *child;

	forget_waiting();
	core->rate = core->req_rate = clk_recalc(core, core->parent ? core->parent->rate : 0);
	hlist_for_each_entry(child, &core->children, child_node)
		reread_subtree(child);
}

/* CLOCK: brings the core's rates up to date after its registers were poked. */
static void reread_rates(void)
{
	quiet = true;
	clk_prepare_lock();
	reread_subtree(next_clock());
	clk_prepare_unlock();
}

const struct command seek_commands[] = {
	{ "seek_rate", seek_rate },
	{ "reread_rates", reread_rates },
	{}
};
