// SPDX-License-Identifier: GPL-2.0
/* Registering clocks, finding them, and taking them away again. */
#include <linux/err.h>
#include <linux/list.h>
#include <linux/slab.h>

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

	return clk_hw_register(NULL, hw);
}

static struct clk_hw *add_clk(struct kunit *test, const struct clk_spec *spec,
			      int (*add)(struct test_clk *tc,
					 struct clk_init_data *init))
{
	struct test_context *ctx = test->priv;
	struct clk_init_data init = { .flags = spec->flags };
	const char **parents;
	struct test_clk *tc;
	int i, ret;

	parents = kunit_kzalloc(test, sizeof(spec->parents), GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, parents);
	for (i = 0; i < ARRAY_SIZE(spec->parents) && spec->parents[i]; i++)
		parents[i] = full_name(test, spec->parents[i]);
	init.parent_names = parents;
	init.num_parents = i;
	init.name = full_name(test, spec->name);

	/* It outlives the case's other resources: remove_all_clks() frees it. */
	tc = kzalloc(sizeof(*tc), GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, tc);
	tc->spec = spec;
#ifdef USES_reg
	tc->reg = cpu_to_le32(spec->reg);
#endif
	tc->unregister = clk_hw_unregister;

	ret = add(tc, &init);
	if (ret) {
		kfree(tc);
		return ERR_PTR(ret);
	}
#ifdef USES_sound_ops_of
	tc->sound_ops = *tc->ops;
#endif
	list_add(&tc->node, &ctx->clks);

	return tc->hw;
}

/* Takes the name, and then other members of struct clk_spec. */
#define ADD_CLK(test, add, ...) ({					\
	static const struct clk_spec _spec = { .name = __VA_ARGS__ };	\
									\
	add_clk(test, &_spec, add);					\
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
	struct test_clk *tc;

	while ((tc = list_first_entry_or_null(&ctx->clks, struct test_clk, node)))
		remove_clk(leaf_below(ctx, tc));
}
