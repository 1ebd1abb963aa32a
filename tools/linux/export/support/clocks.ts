/** Registering clocks, finding them, and taking them away again. */
import { c, type Piece } from './piece.ts';

export const CLOCK_PIECES: readonly Piece[] = [
  {
    defines: ['NAME_PREFIX'],
    code: c`
/* Clock names are global: this keeps the cases away from a board's clocks. */
#define NAME_PREFIX "kunit-"`,
  },
  {
    defines: ['full_name'],
    code: c`
static const char *full_name(struct kunit *test, const char *name)
{
	size_t size = sizeof(NAME_PREFIX) + strlen(name);
	char *full = kunit_kzalloc(test, size, GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, full);
	snprintf(full, size, NAME_PREFIX "%s", name);

	return full;
}`,
  },
  {
    defines: ['short_name'],
    code: c`
static const char *short_name(const struct clk_hw *hw)
{
	return hw ? clk_hw_get_name(hw) + strlen(NAME_PREFIX) : "none";
}`,
  },
  {
    defines: ['parent_name'],
    code: c`
static const char *parent_name(const struct clk_hw *hw)
{
	return short_name(clk_hw_get_parent(hw));
}`,
  },
  {
    defines: ['name_of'],
    code: c`
static const char *name_of(struct clk *clk)
{
	return short_name(__clk_get_hw(clk));
}`,
  },
  {
    defines: ['test_clk_of'],
    code: c`
static struct test_clk *test_clk_of(struct kunit *test, const struct clk_hw *hw)
{
	struct test_context *ctx = test->priv;
	struct test_clk *tc;

	list_for_each_entry(tc, &ctx->clks, node)
		if (tc->hw == hw)
			return tc;

	return NULL;
}`,
  },
  {
    defines: ['register_hw'],
    code: c`
static int register_hw(struct test_clk *tc, struct clk_init_data *init,
		       struct clk_hw *hw)
{
	tc->hw = hw;
	tc->ops = &tc->own_ops;
	init->ops = tc->ops;
	hw->init = init;

	return clk_hw_register(NULL, hw);
}`,
  },
  {
    defines: ['ADD_CLK'],
    includes: ['linux/err.h', 'linux/slab.h'],
    code: ({ uses }) => c`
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
	${uses('.reg') && 'tc->reg = cpu_to_le32(spec->reg);'}
	tc->unregister = clk_hw_unregister;

	ret = add(tc, &init);
	if (ret) {
		kfree(tc);
		return ERR_PTR(ret);
	}
	${uses('sound_ops_of') && 'tc->sound_ops = *tc->ops;'}
	list_add(&tc->node, &ctx->clks);

	return tc->hw;
}

/* Takes the name, and then other members of struct clk_spec. */
#define ADD_CLK(test, add, ...) ({					\
	static const struct clk_spec _spec = { .name = __VA_ARGS__ };	\
									\
	add_clk(test, &_spec, add);					\
})`,
  },
  {
    defines: ['remove_clk'],
    includes: ['linux/slab.h'],
    code: c`
static void remove_clk(struct test_clk *tc)
{
	tc->unregister(tc->hw);
	list_del(&tc->node);
	kfree(tc);
}`,
  },
  {
    defines: ['unregister_clk'],
    code: c`
static void unregister_clk(struct kunit *test, struct clk_hw *hw)
{
	remove_clk(test_clk_of(test, hw));
}`,
  },
  {
    defines: ['remove_all_clks'],
    includes: ['linux/list.h'],
    code: c`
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
}`,
  },
];
