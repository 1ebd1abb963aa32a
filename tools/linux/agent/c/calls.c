// SPDX-License-Identifier: GPL-2.0
/*
 * Part of core.c: the consumer API as commands. A handle is a clock's number,
 * or -1, -2... for those that clk_get has made.
 */

#define CONSUMERS 256

struct listener {
	struct notifier_block block;
	bool vetoes;
};

static struct clk *consumers[CONSUMERS];
static struct listener listeners[CLOCKS + CONSUMERS];

static struct clk *handle_for(long number)
{
	return number < 0 ? consumers[-number - 1] : clocks[number]->hw->clk;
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

CALL(put, clk_put(clk))
CALL(unprepare, clk_unprepare(clk))
CALL(disable, clk_disable(clk))
CALL(disable_unprepare, clk_disable_unprepare(clk))
CALL(rate_exclusive_put, clk_rate_exclusive_put(clk))
CALL(hw_set_rate_range, clk_hw_set_rate_range(clk->core->hw, a, b))
CALL(get_rate, say("=\t%lu", clk_get_rate(clk)))
CALL(get_parent, say("=\t%s", clk_get_parent(clk) ? name_of(clk->core->parent) : "none"))
CALL(has_parent, say("=\t%s", clk_has_parent(clk, handle_for(a)) ? "true" : "false"))
GIVES(prepare, clk_prepare(clk))
GIVES(enable, clk_enable(clk))
GIVES(prepare_enable, clk_prepare_enable(clk))
GIVES(get_accuracy, clk_get_accuracy(clk))
GIVES(get_phase, clk_get_phase(clk))
GIVES(get_scaled_duty_cycle, clk_get_scaled_duty_cycle(clk, a))
GIVES(set_rate, clk_set_rate(clk, a))
GIVES(set_rate_exclusive, clk_set_rate_exclusive(clk, a))
GIVES(rate_exclusive_get, clk_rate_exclusive_get(clk))
GIVES(set_rate_range, clk_set_rate_range(clk, a, b))
GIVES(set_min_rate, clk_set_min_rate(clk, a))
GIVES(set_max_rate, clk_set_max_rate(clk, a))
GIVES(drop_range, clk_drop_range(clk))
GIVES(set_parent, clk_set_parent(clk, handle_for(a)))
GIVES(set_phase, clk_set_phase(clk, a))
GIVES(set_duty_cycle, clk_set_duty_cycle(clk, a, b))

/* With 32 bits, a rate above 2.1 GHz is a negative long that is no errno. */
static void call_round_rate(void)
{
	struct clk *clk = next_handle();
	long rate = clk_round_rate(clk, next_number());

	if (IS_ERR_VALUE(rate))
		say("=\t%ld", rate);
	else
		say("=\t%lu", rate);
}

static void call_get(void)
{
	long number = next_number();

	consumers[-number - 1] = clk_hw_get_clk(next_handle()->core->hw, "consumer");
}

static void __ref call_disable_unused(void)
{
	clk_disable_unused();
}

static int hear_change(struct notifier_block *block, unsigned long action, void *data)
{
	const struct clk_notifier_data *change = data;
	bool before = action == PRE_RATE_CHANGE;

	say("notified\t%s\t%d\t%lu\t%lu", before ? "pre" : action == POST_RATE_CHANGE ? "post" : "abort",
	    (int)(container_of(block, struct listener, block) - listeners) - CONSUMERS,
	    change->old_rate, change->new_rate);
	return before && container_of(block, struct listener, block)->vetoes ? NOTIFY_BAD : NOTIFY_OK;
}

static void call_notifier_register(void)
{
	long number = next_number();
	struct listener *listener = &listeners[CONSUMERS + number];

	listener->block.notifier_call = hear_change;
	listener->vetoes = next_number();
	say("=\t%d", clk_notifier_register(handle_for(number), &listener->block));
}

static void call_notifier_unregister(void)
{
	long number = next_number();

	say("=\t%d", clk_notifier_unregister(handle_for(number), &listeners[CONSUMERS + number].block));
}

/* CLOCK OP [INPUT]: calls the driver behind the core's back, which reaches a gate that is held on. */
static void call_op(void)
{
	struct clk_core *core = next_clock();
	const struct clk_ops *ops = core->ops;
	const char *op = next_word();
	long long result = 0;

	clk_prepare_lock();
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
	else if (!strcmp(op, "get_parent") && ops->get_parent)
		result = ops->get_parent(core->hw);
	else if (!strcmp(op, "is_enabled") && ops->is_enabled)
		result = !!ops->is_enabled(core->hw);
	else if (!strcmp(op, "recalc_rate") && ops->recalc_rate)
		result = ops->recalc_rate(core->hw, core->parent ? core->parent->rate : 0);
	else
		result = -EOPNOTSUPP;
	ENDS();
	clk_prepare_unlock();
	say("=\t%lld", result);
}

#define COMMAND(name) { "clk_" #name, call_##name }

const struct command call_commands[] = {
	COMMAND(round_rate), COMMAND(set_rate), COMMAND(get_rate), COMMAND(set_rate_exclusive),
	COMMAND(set_parent), COMMAND(get_parent), COMMAND(has_parent),
	COMMAND(prepare), COMMAND(enable), COMMAND(prepare_enable),
	COMMAND(unprepare), COMMAND(disable), COMMAND(disable_unprepare), COMMAND(disable_unused),
	COMMAND(get), COMMAND(put), COMMAND(rate_exclusive_get), COMMAND(rate_exclusive_put),
	COMMAND(set_rate_range), COMMAND(set_min_rate), COMMAND(set_max_rate), COMMAND(drop_range),
	COMMAND(hw_set_rate_range), COMMAND(get_accuracy), COMMAND(get_phase), COMMAND(set_phase),
	COMMAND(get_scaled_duty_cycle), COMMAND(set_duty_cycle),
	COMMAND(notifier_register), COMMAND(notifier_unregister),
	{ "op", call_op },
	{}
};
