// SPDX-License-Identifier: GPL-2.0
/* From what a case says of a clock's parents to its init data. */
#include <linux/list.h>
#include <linux/slab.h>
#include <linux/string.h>

/* It outlives the case's other resources: remove_all_clks() frees it. */
static struct test_clk *unregistered_clk(struct kunit *test, const char *name)
{
	struct test_context *ctx = test->priv;
	struct test_clk *tc;

#ifdef USES_hw
	list_for_each_entry(tc, &ctx->unregistered, node)
		if (!strcmp(tc->name, name))
			return tc;

#endif
	tc = kzalloc(sizeof(*tc), GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, tc);
	tc->name = name;
	list_add(&tc->node, &ctx->unregistered);

	return tc;
}

/* A name that is not registered stands for a pll that may be, later. */
static struct clk_hw *hw_named(struct kunit *test, const char *name)
{
	struct test_context *ctx = test->priv;
	struct test_pll *pll;
	struct test_clk *tc;

	list_for_each_entry(tc, &ctx->clks, node)
		if (!strcmp(tc->name, name))
			return tc->hw;
	pll = &unregistered_clk(test, name)->pll;

	return &pll->hw;
}

static void fill_parent_data(struct kunit *test, const struct clk_spec *spec,
			     struct clk_init_data *init)
{
	struct clk_parent_data *parents;

	parents = kunit_kcalloc(test, spec->num_parents, sizeof(*parents), GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, parents);
	for (int i = 0; i < spec->num_parents; i++) {
		const struct parent_spec *parent = &spec->parent_data[i];

#ifdef USES_hw
		parents[i].hw = parent->hw ? hw_named(test, parent->hw) : NULL;
#endif
		parents[i].fw_name = parent->fw_name;
		parents[i].name = parent->name ? full_name(test, parent->name) : NULL;
		parents[i].index = parent->index;
	}
	init->parent_data = parents;
	init->num_parents = spec->num_parents;
}

static void fill_parents(struct kunit *test, const struct clk_spec *spec,
			 struct clk_init_data *init)
{
	const char **parents;
	int i;

#ifdef USES_parent_data
	if (spec->num_parents) {
		fill_parent_data(test, spec, init);
		return;
	}

#endif
	parents = kunit_kzalloc(test, sizeof(spec->parents), GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, parents);
	for (i = 0; i < ARRAY_SIZE(spec->parents) && spec->parents[i]; i++)
		parents[i] = full_name(test, spec->parents[i]);
	init->parent_names = parents;
	init->num_parents = i;
}
