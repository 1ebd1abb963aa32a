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
#include <linux/seq_file.h>
#include <linux/sizes.h>
#include <trace/events/clk.h>

#include "api.h"
#include "board.h"
#include "observers.h"

static void note_use(const struct clk_core *core, const char *op);
#define BEGINS(op, core, format, ...) ({						\
	note_use(core, op);							\
	forget_waiting();							\
	say("op\t" op "\t%s" format, as_field((core)->name), ##__VA_ARGS__);	\
})
#define ENDS() say("op_done")

static void tell_listener(const char *point, const char *clock, unsigned long first,
			  unsigned long second);
#define TRACE(point, core, first, second) \
	tell_listener(" clk_" point " ", (core)->name, (unsigned long)(first), second)
#define TRACE_OP(op, core, first, second, ...) \
	({ BEGINS(op, core, __VA_ARGS__); TRACE(op, core, first, second); })
#define TRACE_DONE(op, core, first, second) \
	({ ENDS(); TRACE(op "_complete", core, first, second); })
#define NAME_OF(core) ((core) ? (core)->name : NULL)

#define trace_clk_prepare(core)			TRACE_OP("prepare", core, 0, 0, "")
#define trace_clk_unprepare(core)		TRACE_OP("unprepare", core, 0, 0, "")
#define trace_clk_enable(core)			TRACE_OP("enable", core, 0, 0, "")
#define trace_clk_disable(core)			TRACE_OP("disable", core, 0, 0, "")
#define trace_clk_set_rate(core, rate)		TRACE_OP("set_rate", core, rate, 0, "\t%lu", rate)
#define trace_clk_set_phase(core, degrees) \
	TRACE_OP("set_phase", core, degrees, 0, "\t%d", degrees)
#define trace_clk_set_parent(core, parent) \
	TRACE_OP("set_parent", core, NAME_OF(parent), 0, "\t%s", as_field(NAME_OF(parent) ?: "none"))
#define trace_clk_set_duty_cycle(core, duty) \
	TRACE_OP("set_duty_cycle", core, (duty)->num, (duty)->den, "\t%u/%u", (duty)->num, (duty)->den)
#define trace_clk_prepare_complete(core)	TRACE_DONE("prepare", core, 0, 0)
#define trace_clk_unprepare_complete(core)	TRACE_DONE("unprepare", core, 0, 0)
#define trace_clk_enable_complete(core)		TRACE_DONE("enable", core, 0, 0)
#define trace_clk_disable_complete(core)	TRACE_DONE("disable", core, 0, 0)
#define trace_clk_set_rate_complete(core, rate)	TRACE_DONE("set_rate", core, rate, 0)
#define trace_clk_set_phase_complete(core, degrees) \
	TRACE_DONE("set_phase", core, degrees, 0)
#define trace_clk_set_parent_complete(core, parent) \
	TRACE_DONE("set_parent", core, NAME_OF(parent), 0)
#define trace_clk_set_duty_cycle_complete(core, duty) \
	TRACE_DONE("set_duty_cycle", core, (duty)->num, (duty)->den)
#define trace_clk_set_min_rate(core, rate)	TRACE("set_min_rate", core, rate, 0)
#define trace_clk_set_max_rate(core, rate)	TRACE("set_max_rate", core, rate, 0)
#define trace_clk_set_rate_range(core, min, max) TRACE("set_rate_range", core, min, max)
#define trace_clk_rate_request_start(request) \
	tell_listener(" clk_rate_request_start ", NAME_OF((request)->core), (unsigned long)(request), 0)
#define trace_clk_rate_request_done(request) \
	tell_listener(" clk_rate_request_done ", NAME_OF((request)->core), (unsigned long)(request), 0)

/* A test is told which of its handles and clocks are gone, since freed memory would seem to work. */
static void note_free(const void *memory);
#define kfree(memory) note_free(memory)

/* No trace point marks a registration, but each makes exactly one reference count. */
static void note_registration(struct kref *ref);
#define kref_init(ref) note_registration(ref)

/* Each consumer's handle takes one reference, where it is called clk. */
#define kref_get(ref) ({ take_resource(HANDLE, clk, clk->core->name); kref_get(ref); })

/* The agent says when unused clocks are switched off. */
#undef late_initcall_sync
#define late_initcall_sync(function)

/* A dozen files for each clock would slow every boot. */
#undef late_initcall
#define late_initcall(function) static const initcall_t start_debugfs = function

#include <drivers/clk/clk.c>

#undef kref_get
#undef kref_init
#undef kfree

static void note_free(const void *memory)
{
	if (is_conversing())
		say("freed\t%lu", (unsigned long)memory);
	give_back_resource(HANDLE, memory);
	kfree(memory);
}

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
#include "uses.c"
#include "inspection.c"
