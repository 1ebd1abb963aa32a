// SPDX-License-Identifier: GPL-2.0
/* Part of core.c: which ops have been called on each clock, in any copy of the kernel. */
#include "host.h"

static const char *const counted_ops[] = {
	"prepare", "unprepare", "enable", "disable",
	"set_rate", "set_parent", "set_phase", "set_duty_cycle",
};

static bool (*uses)[ARRAY_SIZE(counted_ops)];

static void note_use(const struct clk_core *core, const char *op)
{
	int id, which;

	if (!uses)
		return;
	which = match_string(counted_ops, ARRAY_SIZE(counted_ops), op);
	for (id = 0; id < clock_count && which >= 0; id++)
		if (clocks[id] == core)
			uses[id][which] = true;
}

static void count_uses(void)
{
	uses = host_share(CLOCKS * sizeof(*uses));
}

static void tell_uses(void)
{
	int id, which;

	for (id = 0; id < clock_count; id++)
		for (which = 0; which < ARRAY_SIZE(counted_ops); which++)
			if (uses[id][which])
				say("used\t%d\t%s", id, counted_ops[which]);
}

const struct command use_commands[] = {
	{ "count_uses", count_uses },
	{ "uses", tell_uses },
	{}
};
