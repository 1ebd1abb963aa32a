// SPDX-License-Identifier: GPL-2.0
/* Reading a clock's state through the public API, without changing it. */
#include <linux/lockdep.h>

static unsigned long min_rate_of(struct clk_hw *hw)
{
	unsigned long min, max;

	/* No test can take the core's lock, and no other task knows this clock. */
	lockdep_off();
	clk_hw_get_rate_range(hw, &min, &max);
	lockdep_on();

	return min;
}

static unsigned long max_rate_of(struct clk_hw *hw)
{
	unsigned long min, max;

	/* No test can take the core's lock, and no other task knows this clock. */
	lockdep_off();
	clk_hw_get_rate_range(hw, &min, &max);
	lockdep_on();

	return max;
}

static u64 hertz_between(u64 rate, u64 other)
{
	return rate > other ? rate - other : other - rate;
}

static bool is_orphan(const struct clk_hw *hw)
{
	while (clk_hw_get_parent(hw))
		hw = clk_hw_get_parent(hw);

	return clk_hw_get_num_parents(hw) > 0;
}

static u32 register_of(struct kunit *test, const struct clk_hw *hw)
{
	return le32_to_cpu(test_clk_of(test, hw)->reg);
}

/* The core answers for a protected clock, and asks the driver of any other. */
static bool is_protected(struct kunit *test, struct clk_hw *hw)
{
	struct clk_rate_request req = { .max_rate = ULONG_MAX };
	struct test_clk *tc = test_clk_of(test, hw);
	typeof(tc->ops->determine_rate) own = tc->ops->determine_rate;
	int ret;

	tc->ops->determine_rate = failing_determine_rate;
	lockdep_off();
	ret = __clk_determine_rate(hw, &req);
	lockdep_on();
	tc->ops->determine_rate = own;

	return !ret;
}

/* The core answers from its own count only when there is no op to ask. */
static bool pll_has_prepare_count(struct kunit *test, const struct clk_hw *hw)
{
	struct test_clk *tc = test_clk_of(test, hw);
	bool prepared;

	tc->ops->is_prepared = NULL;
	prepared = clk_hw_is_prepared(hw);
	tc->ops->is_prepared = pll_is_prepared;

	return prepared;
}
