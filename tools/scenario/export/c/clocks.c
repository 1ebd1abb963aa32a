// SPDX-License-Identifier: GPL-2.0
/* Registering clocks, finding them, and taking them away again. */
#include <linux/err.h>
#include <linux/list.h>
#include <linux/slab.h>
#include <kunit/resource.h>

static struct test_clk *test_clk_of(struct kunit *test, const struct clk_hw *hw)
{
	struct test_context *ctx = test->priv;
	struct test_clk *tc;

	list_for_each_entry(tc, &ctx->clks, node)
		if (tc->hw == hw)
			return tc;

	return NULL;
}

static int register_hw(struct test_clk *tc, struct clk_init_data *init,
		       struct clk_hw *hw)
{
	tc->hw = hw;
	tc->ops = &tc->own_ops;
	init->ops = tc->ops;
	hw->init = init;

#ifdef USES_ADD_DEV_CLK
	if (tc->dev)
		return clk_hw_register(tc->dev, hw);

#endif
#ifdef USES_ADD_OF_CLK
	if (tc->np)
		return of_clk_hw_register(tc->np, hw);

#endif
	return clk_hw_register(NULL, hw);
}

static struct test_clk *new_clk(struct kunit *test, const struct clk_spec *spec)
{
	struct test_clk *tc = unregistered_clk(test, spec->name);

#ifdef USES_hw
	/* An earlier try at registering it may have failed. */
	memset_after(tc, 0, name);
#endif
	tc->spec = spec;
#ifdef USES_reg
	tc->reg = cpu_to_le32(spec->reg);
#endif
	tc->unregister = clk_hw_unregister;

	return tc;
}

/* Takes the name, and then other members of struct clk_spec. */
#define NEW_CLK(test, ...) ({						\
	static const struct clk_spec _spec = { .name = __VA_ARGS__ };	\
									\
	new_clk(test, &_spec);						\
})

static struct clk_hw *add_clk(struct kunit *test, struct test_clk *tc,
			      int (*add)(struct test_clk *tc,
					 struct clk_init_data *init))
{
	struct test_context *ctx = test->priv;
	struct clk_init_data init = { .flags = tc->spec->flags };
	int ret;

	init.name = full_name(test, tc->name);
	fill_parents(test, tc->spec, &init);
	ret = add(tc, &init);
	if (ret)
		return ERR_PTR(ret);
#ifdef USES_sound_ops_of
	tc->sound_ops = *tc->ops;
#endif
	list_move(&tc->node, &ctx->clks);

	return tc->hw;
}

#define ADD_CLK(test, add, ...) ({					\
	struct kunit *_test = (test);					\
									\
	add_clk(_test, NEW_CLK(_test, __VA_ARGS__), add);		\
})

#define ADD_DEV_CLK(test, device, add, ...) ({				\
	struct kunit *_test = (test);					\
	struct test_clk *_tc = NEW_CLK(_test, __VA_ARGS__);		\
									\
	_tc->dev = (device);						\
	add_clk(_test, _tc, add);					\
})

#define ADD_OF_CLK(test, node, add, ...) ({				\
	struct kunit *_test = (test);					\
	struct test_clk *_tc = NEW_CLK(_test, __VA_ARGS__);		\
									\
	_tc->np = (node);						\
	add_clk(_test, _tc, add);					\
})

static void remove_clk(struct test_clk *tc)
{
	tc->unregister(tc->hw);
	list_del(&tc->node);
	kfree(tc);
}

static void unregister_clk(struct kunit *test, struct clk_hw *hw)
{
	remove_clk(test_clk_of(test, hw));
}

struct late_action {
	struct list_head node;
	kunit_action_t *action;
	void *data;
};

/* As kunit_add_action(), for something that the case's clocks point at. */
static void after_the_clks(struct kunit *test, kunit_action_t *action, void *data)
{
	struct test_context *ctx = test->priv;
	struct late_action *late = kzalloc(sizeof(*late), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, late);
	late->action = action;
	late->data = data;
	list_add(&late->node, &ctx->late_actions);
}

static void run_late_actions(struct test_context *ctx)
{
	struct late_action *late, *next;

	list_for_each_entry_safe(late, next, &ctx->late_actions, node) {
		late->action(late->data);
		kfree(late);
	}
}

static struct test_clk *leaf_below(struct test_context *ctx, struct test_clk *top)
{
	struct test_clk *tc;

	list_for_each_entry(tc, &ctx->clks, node)
		if (clk_hw_get_parent(tc->hw) == top->hw)
			return leaf_below(ctx, tc);

	return top;
}

/*
 * Leaves first, since a child can refuse to give up a parent that goes away.
 * Whatever counts a case left unbalanced go with its clocks.
 */
static void remove_all_clks(void *data)
{
	struct test_context *ctx = data;
	struct test_clk *tc, *next;

	while ((tc = list_first_entry_or_null(&ctx->clks, struct test_clk, node)))
		remove_clk(leaf_below(ctx, tc));
	list_for_each_entry_safe(tc, next, &ctx->unregistered, node)
		kfree(tc);
#ifdef USES_after_the_clks
	run_late_actions(ctx);
#endif
}
