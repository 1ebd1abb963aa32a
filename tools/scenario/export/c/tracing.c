// SPDX-License-Identifier: GPL-2.0
/* Events from the clk trace points. */
#include <trace/events/clk.h>

/* NULL for a clock that is not one of ours. */
static const char *traced_name(struct clk_core *core)
{
	struct clk_hw hw = { .core = core };

	return core && strstarts(clk_hw_get_name(&hw), NAME_PREFIX) ? short_name(&hw) : NULL;
}

static void on_prepare(void *ctx, struct clk_core *core)
{
	const char *name = traced_name(core);

	if (name)
		log_event(ctx, "prepare(%s)", name);
}

static void on_unprepare(void *ctx, struct clk_core *core)
{
	const char *name = traced_name(core);

	if (name)
		log_event(ctx, "unprepare(%s)", name);
}

static void on_enable(void *ctx, struct clk_core *core)
{
	const char *name = traced_name(core);

	if (name)
		log_event(ctx, "enable(%s)", name);
}

static void on_disable(void *ctx, struct clk_core *core)
{
	const char *name = traced_name(core);

	if (name)
		log_event(ctx, "disable(%s)", name);
}

static void on_set_rate(void *ctx, struct clk_core *core, unsigned long rate)
{
	const char *name = traced_name(core);

	if (name)
		log_event(ctx, "set_rate(%s,%lu)", name, rate);
}

static void on_set_parent(void *ctx, struct clk_core *core, struct clk_core *parent)
{
	const char *name = traced_name(core);

	if (name)
		log_event(ctx, "set_parent(%s,%s)", name, traced_name(parent) ?: "none");
}

static void on_set_phase(void *ctx, struct clk_core *core, int degrees)
{
	const char *name = traced_name(core);

	if (name)
		log_event(ctx, "set_phase(%s,%d)", name, degrees);
}

static void on_set_duty_cycle(void *ctx, struct clk_core *core, struct clk_duty *duty)
{
	const char *name = traced_name(core);

	if (name)
		log_event(ctx, "set_duty_cycle(%s,%u/%u)", name, duty->num, duty->den);
}

static void stop_tracing(void *ctx)
{
	unregister_trace_clk_prepare(on_prepare, ctx);
	unregister_trace_clk_unprepare(on_unprepare, ctx);
	unregister_trace_clk_enable(on_enable, ctx);
	unregister_trace_clk_disable(on_disable, ctx);
	unregister_trace_clk_set_rate(on_set_rate, ctx);
	unregister_trace_clk_set_parent(on_set_parent, ctx);
	unregister_trace_clk_set_phase(on_set_phase, ctx);
	unregister_trace_clk_set_duty_cycle(on_set_duty_cycle, ctx);
	tracepoint_synchronize_unregister();
}

static int start_tracing(struct kunit *test)
{
	struct test_context *ctx = test->priv;

	if (!IS_ENABLED(CONFIG_TRACEPOINTS)) {
		kunit_warn(test, "no trace points: only WARNs and notifier calls are checked\n");
		ctx->incomplete = true;
		return 0;
	}

	return kunit_add_action(test, stop_tracing, ctx) ?:
	       register_trace_clk_prepare(on_prepare, ctx) ?:
	       register_trace_clk_unprepare(on_unprepare, ctx) ?:
	       register_trace_clk_enable(on_enable, ctx) ?:
	       register_trace_clk_disable(on_disable, ctx) ?:
	       register_trace_clk_set_rate(on_set_rate, ctx) ?:
	       register_trace_clk_set_parent(on_set_parent, ctx) ?:
	       register_trace_clk_set_phase(on_set_phase, ctx) ?:
	       register_trace_clk_set_duty_cycle(on_set_duty_cycle, ctx);
}
