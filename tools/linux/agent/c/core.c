// SPDX-License-Identifier: GPL-2.0
/*
 * The tree's clk.c, unchanged, with the commands that need to see what it
 * keeps private. Its trace points become events.
 */
#include <linux/clk-provider.h>
#include <linux/io.h>
#include <linux/kref.h>
#include <linux/of.h>
#include <linux/pm_runtime.h>
#include <trace/events/clk.h>

#include "board.h"
#include "compat.h"

#define BEGINS(op, core, format, ...) ({						\
	forget_waiting();							\
	say("op\t" op "\t%s" format, as_field((core)->name), ##__VA_ARGS__);	\
})
#define ENDS() say("op_done")

#define trace_clk_prepare(core)			BEGINS("prepare", core, "")
#define trace_clk_unprepare(core)		BEGINS("unprepare", core, "")
#define trace_clk_enable(core)			BEGINS("enable", core, "")
#define trace_clk_disable(core)			BEGINS("disable", core, "")
#define trace_clk_set_rate(core, rate)		BEGINS("set_rate", core, "\t%lu", rate)
#define trace_clk_set_phase(core, degrees)	BEGINS("set_phase", core, "\t%d", degrees)
#define trace_clk_set_parent(core, parent) \
	BEGINS("set_parent", core, "\t%s", (parent) ? as_field((parent)->name) : "none")
#define trace_clk_set_duty_cycle(core, duty) \
	BEGINS("set_duty_cycle", core, "\t%u/%u", (duty)->num, (duty)->den)
#define trace_clk_prepare_complete(...)		ENDS()
#define trace_clk_unprepare_complete(...)	ENDS()
#define trace_clk_enable_complete(...)		ENDS()
#define trace_clk_disable_complete(...)		ENDS()
#define trace_clk_set_rate_complete(...)	ENDS()
#define trace_clk_set_phase_complete(...)	ENDS()
#define trace_clk_set_parent_complete(...)	ENDS()
#define trace_clk_set_duty_cycle_complete(...)	ENDS()

/* No trace point marks a registration, but each makes exactly one reference count. */
static void note_registration(struct kref *ref);
#define kref_init(ref) note_registration(ref)

/* The agent says when unused clocks are switched off. */
#undef late_initcall_sync
#define late_initcall_sync(function)

#include <drivers/clk/clk.c>

#undef kref_init

static void note_registration(struct kref *ref)
{
	kref_init(ref);
	forget_waiting();
	say("registers\t%px\t%s\t%llu", container_of(ref, struct clk_core, ref), stack_here(),
	    last_register_read());
}

#include "clocks.c"
#include "basic-types.c"
#include "calls.c"
#include "seek.c"
