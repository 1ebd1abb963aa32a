// SPDX-License-Identifier: GPL-2.0
/* What Linux 6.12 answers in the later kernels' divider suites, where it does not crash. */
#include <linux/units.h>

#include "clock-fixtures.h"

#define POW2 CLK_DIVIDER_POWER_OF_TWO
#define CLOSEST CLK_DIVIDER_ROUND_CLOSEST

static const struct clk_div_table small[] = { { 0, 2 }, { 1, 4 }, { 2, 8 }, {} };
static const struct clk_div_table huge[] = { { 0, 1U << 31 }, { 1, UINT_MAX }, {} };

static const struct request {
	const char *name;
	unsigned long parent_rate, rate, answer;
	u8 mode;
	const struct clk_div_table *table;
	unsigned long flags;
} requests[] = {
	{ "round_up", 6 * GIGA, 6 * GIGA, 857142858 },
	{ "round_closest", 6 * GIGA, 4400 * MEGA, 6 * GIGA, CLOSEST },
	{ "round_max", 6 * GIGA, ULONG_MAX, 6 * GIGA },
	{ "round_max_10ghz", 10 * GIGA, ULONG_MAX, 5 * GIGA },
	{ "round_max_pow2", GIGA, ULONG_MAX, GIGA, POW2 },
	{ "round_closest_table", GIGA, 2 * GIGA, 500 * MEGA, CLOSEST, small },
	{ "above_int_max_pow2", 3 * GIGA, 1, 3 * GIGA, POW2 },
	{ "above_uint_max", BIT(32) + 1, 1, BIT(32) + 1 },
	{ "above_uint_max_closest", BIT(32) + 1, 1, BIT(32) + 1, CLOSEST },
	{ "large_table_div", BIT(33), 4, 2, 0, huge },
	{ "large_table_div_closest", BIT(33), 4, 2, CLOSEST, huge },
	{ "last_table_div_set_rate_parent", 3 * GIGA, 1, 0, 0, huge, CLK_SET_RATE_PARENT },
};

KUNIT_ARRAY_PARAM_DESC(requests, requests, name);

static void remove_later(struct kunit *test, struct clk_hw *hw)
{
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, hw);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, unregister_clock, hw), 0);
}

static void rounding_gives(struct kunit *test)
{
	const struct request *request = test->param_value;
	static u32 reg;
	struct clk_hw *hw;

	remove_later(test, clk_hw_register_fixed_rate(NULL, "source", NULL, 0, request->parent_rate));
	hw = clk_hw_register_divider_table(NULL, "divider", "source", request->flags,
					   (void __iomem __force *)&reg, 0, 3, request->mode,
					   request->table, NULL);
	remove_later(test, hw);
	KUNIT_EXPECT_EQ(test, clk_round_rate(hw->clk, request->rate), request->answer);
}

static void a_divisor_is_cut_before_it_is_encoded(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, divider_get_val(6 * GIGA, 6 * GIGA, NULL, 3, 0), 6);
	KUNIT_EXPECT_EQ(test, divider_get_val(1, BIT(32) + 2, NULL, 3, 0), 1);
	KUNIT_EXPECT_EQ(test, divider_get_val(1, BIT(32) + 2, small, 3, 0), 0);
	KUNIT_EXPECT_EQ(test, divider_get_val(1, BIT(32) + 2, NULL, 3, POW2), 1);
}

static struct kunit_case dividers_cases[] = {
	KUNIT_CASE_PARAM(rounding_gives, requests_gen_params),
	KUNIT_CASE(a_divisor_is_cut_before_it_is_encoded),
	{}
};

static struct kunit_suite dividers_suite = {
	.name = "model-dividers",
	.test_cases = dividers_cases,
};
kunit_test_suite(dividers_suite);
