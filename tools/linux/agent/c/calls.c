// SPDX-License-Identifier: GPL-2.0
/* Part of core.c: as much of the consumer API as trials use, as commands. A handle is a clock's number. */

static struct clk *handle_for(long number)
{
	return clock_numbered(number)->hw->clk;
}

static struct clk *next_handle(void)
{
	return handle_for(next_number());
}

/* Defines a command. The call may use its handle, clk, and the two numbers after that, a and b. */
#define CALL(name, call)						\
static void call_##name(void)						\
{									\
	struct clk *clk = next_handle();				\
	long a __maybe_unused = next_number();				\
	long b __maybe_unused = next_number();				\
									\
	call;								\
}
#define GIVES(name, call)	CALL(name, say("=\t%ld", (long)(call)))

CALL(disable_unprepare, clk_disable_unprepare(clk))
CALL(rate_exclusive_put, clk_rate_exclusive_put(clk))
CALL(get_rate, say("=\t%lu", clk_get_rate(clk)))
CALL(has_parent, say("=\t%s", clk_has_parent(clk, handle_for(a)) ? "true" : "false"))
GIVES(prepare_enable, clk_prepare_enable(clk))
GIVES(get_phase, clk_get_phase(clk))
GIVES(set_rate, clk_set_rate(clk, a))
GIVES(rate_exclusive_get, clk_rate_exclusive_get(clk))
GIVES(set_parent, clk_set_parent(clk, handle_for(a)))
GIVES(set_phase, clk_set_phase(clk, a))
GIVES(set_duty_cycle, clk_set_duty_cycle(clk, a, b))

/* With 32 bits, a rate above 2.1 GHz is a negative long that is no errno. */
static void call_round_rate(void)
{
	struct clk *clk = next_handle();
	long rate = clk_round_rate(clk, next_number());

	if (has_searched())
		say("searched");
	if (IS_ERR_VALUE(rate))
		say("=\t%ld", rate);
	else
		say("=\t%lu", rate);
}

/* CLOCK OP [INPUT or RATE]: calls the driver behind the core's back, which reaches a gate that is held on. */
static void call_op(void)
{
	struct clk_core *core = next_clock();
	const struct clk_ops *ops = core->ops;
	const char *op = next_word();
	/* The core would hold its spinlock, which the op may take again through another clock. */
	bool is_atomic = !strcmp(op, "enable") || !strcmp(op, "disable");
	static char atomic_context;
	long long result = 0;

	clk_prepare_lock();
	if (is_atomic)
		board_spin_lock(&atomic_context, false);
	note_use(core, op);
	say("direct_op\t%s\t%s", op, name_of(core));
	if (!strcmp(op, "prepare") && ops->prepare)
		result = ops->prepare(core->hw);
	else if (!strcmp(op, "unprepare") && ops->unprepare)
		ops->unprepare(core->hw);
	else if (!strcmp(op, "enable") && ops->enable)
		result = ops->enable(core->hw);
	else if (!strcmp(op, "disable") && ops->disable)
		ops->disable(core->hw);
	else if (!strcmp(op, "set_parent") && ops->set_parent)
		result = ops->set_parent(core->hw, next_number());
	else if (!strcmp(op, "set_rate") && ops->set_rate)
		result = ops->set_rate(core->hw, next_number(), core->parent ? core->parent->rate : 0);
	else if (!strcmp(op, "get_parent") && ops->get_parent)
		result = ops->get_parent(core->hw);
	else if (!strcmp(op, "is_enabled") && ops->is_enabled)
		result = !!ops->is_enabled(core->hw);
	else if (!strcmp(op, "recalc_rate") && ops->recalc_rate)
		result = ops->recalc_rate(core->hw, core->parent ? core->parent->rate : 0);
	else
		result = -EOPNOTSUPP;
	ENDS();
	if (is_atomic)
		board_spin_unlock(&atomic_context);
	clk_prepare_unlock();
	say("=\t%lld", result);
}

static int veto_change(struct notifier_block *block, unsigned long event, void *data)
{
	return event == PRE_RATE_CHANGE ? NOTIFY_BAD : NOTIFY_OK;
}

/* A trial's notifier is only ever there to refuse, so that the drivers' own hear of the abort. */
static void call_notifier_register(void)
{
	static struct notifier_block veto = { .notifier_call = veto_change };

	say("=\t%d", clk_notifier_register(next_handle(), &veto));
}

static void call_disable_unused(void)
{
	sweep_unused_clocks();
}

/* It makes each clock's folder, which calls its driver's debug_init(), and reads clk_summary. */
static void call_debugfs(void)
{
#ifdef CONFIG_DEBUG_FS
	read_clock_file("clk_summary", NULL);
#endif
	say("=\t%d", IS_ENABLED(CONFIG_DEBUG_FS) ? 0 : -ENODEV);
}

static void reread_subtree(struct clk_core *core);

/* CLOCK RATE: as if the board had another crystal. */
static void call_fixed_rate(void)
{
	struct clk_core *core = next_clock();

	if (core->ops != &clk_fixed_rate_ops) {
		say("=\t%d", -EINVAL);
		return;
	}
	container_of(core->hw, struct clk_fixed_rate, hw)->fixed_rate = next_number();
	clk_prepare_lock();
	reread_subtree(core);
	clk_prepare_unlock();
	say("=\t0");
}

#define COMMAND(name) { "clk_" #name, call_##name }

const struct command call_commands[] = {
	COMMAND(round_rate), COMMAND(set_rate), COMMAND(get_rate),
	COMMAND(set_parent), COMMAND(has_parent),
	COMMAND(prepare_enable), COMMAND(disable_unprepare),
	COMMAND(rate_exclusive_get), COMMAND(rate_exclusive_put),
	COMMAND(get_phase), COMMAND(set_phase), COMMAND(set_duty_cycle),
	COMMAND(notifier_register), COMMAND(disable_unused),
	{ "op", call_op },
	{ "debugfs", call_debugfs },
	{ "fixed_rate", call_fixed_rate },
	{}
};
