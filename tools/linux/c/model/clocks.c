// SPDX-License-Identifier: GPL-2.0
/* What scenarios do not reach of the clock core, as the model has it. */
#include <linux/pm_clock.h>

#include "clock-fixtures.h"

static u8 note_get_parent(struct clk_hw *hw)
{
	note("asked");
	return 0;
}

static struct clk_hw *add_orphan_mux(struct kunit *test)
{
	static const struct clk_ops ops = { .get_parent = note_get_parent };
	static const char *const names[] = { "absent0", "absent1", "absent2" };

	return add_clock(test, (struct clk_init_data){
		.name = "mux", .ops = &ops, .parent_names = names, .num_parents = 2,
	});
}

static void an_orphan_is_asked_at_every_registration(struct kunit *test)
{
	add_orphan_mux(test);
	KUNIT_EXPECT_STREQ(test, journal, "asked asked");
	add_input(test, "unrelated", &no_ops);
	KUNIT_EXPECT_STREQ(test, journal, "asked asked asked");
}

static void counts_cut_lists_short(struct kunit *test)
{
	struct clk_hw_onecell_data *data = kunit_kzalloc(test, struct_size(data, hws, 2), GFP_KERNEL);
	struct of_phandle_args second = { .args_count = 1, .args = { 1 } };

	KUNIT_EXPECT_EQ(test, clk_hw_get_num_parents(add_orphan_mux(test)), 2);
	data->num = 1;
	KUNIT_EXPECT_EQ(test, PTR_ERR(of_clk_hw_onecell_get(&second, data)), -EINVAL);
	data->num = 2;
	KUNIT_EXPECT_NULL(test, of_clk_hw_onecell_get(&second, data));
}

static void unregistering_clears_no_pointer(struct kunit *test)
{
	struct clk_hw *hw = add_clock(test, (struct clk_init_data){ .name = "osc", .ops = &no_ops });

	kunit_release_action(test, unregister_clock, hw);
	KUNIT_EXPECT_NOT_NULL(test, hw->core);
	KUNIT_EXPECT_NOT_NULL(test, hw->clk);
}

static void put_leaves_a_with_rate_clock_running(struct kunit *test)
{
	struct clk_hw *hw = add_input(test, "bus", &no_ops);
	struct platform_device *pdev = platform_device_register_simple("kept", 0, NULL, 0);

	/* The device stays, since its last action would use the freed handle. */
	devm_clk_put(&pdev->dev, devm_clk_get_optional_enabled_with_rate(&pdev->dev, "bus", 0));
	KUNIT_EXPECT_TRUE(test, clk_hw_is_enabled(hw));
	clk_disable_unprepare(hw->clk);
}

#define NOTING(op) \
static int note_##op(struct clk_hw *hw) \
{ \
	note(#op "(%s)", clk_hw_get_name(hw)); \
	return 0; \
} \
static void note_undo_##op(struct clk_hw *hw) \
{ \
	note("undo_" #op "(%s)", clk_hw_get_name(hw)); \
}

NOTING(prepare)
NOTING(enable)

static void pm_clk_prepares_a_gate_early_and_others_late(struct kunit *test)
{
	static const struct clk_ops slow_ops = {
		.prepare = note_prepare, .unprepare = note_undo_prepare,
	};
	static const struct clk_ops gate_ops = {
		.prepare = note_prepare, .unprepare = note_undo_prepare,
		.enable = note_enable, .disable = note_undo_enable,
	};
	struct device *dev;

	add_input(test, "gate", &gate_ops);
	add_input(test, "slow", &slow_ops);
	dev = add_bound_device(test, "model", (struct platform_driver){});
	KUNIT_EXPECT_EQ(test, pm_clk_add(dev, "gate"), -EINVAL);
	KUNIT_ASSERT_EQ(test, devm_pm_clk_create(dev), 0);
	KUNIT_EXPECT_TRUE(test, pm_clk_no_clocks(dev));
	KUNIT_EXPECT_EQ(test, pm_clk_add(dev, "gate"), 0);
	KUNIT_EXPECT_EQ(test, pm_clk_add(dev, "absent"), 0);
	KUNIT_EXPECT_EQ(test, pm_clk_add_clk(dev, clk_get(dev, "slow")), 0);
	KUNIT_EXPECT_STREQ(test, journal, "prepare(gate)");
	clear_journal(test);
	pm_clk_resume(dev);
	pm_clk_suspend(dev);
	KUNIT_EXPECT_STREQ(test, journal,
			   "enable(gate) prepare(slow) undo_prepare(slow) undo_enable(gate)");
	pm_clk_resume(dev);
	clear_journal(test);
	device_release_driver(dev);
	KUNIT_EXPECT_STREQ(test, journal, "undo_prepare(slow) undo_enable(gate) undo_prepare(gate)");
}

static struct kunit_case clocks_cases[] = {
	KUNIT_CASE(an_orphan_is_asked_at_every_registration),
	KUNIT_CASE(counts_cut_lists_short),
	KUNIT_CASE(unregistering_clears_no_pointer),
	KUNIT_CASE(put_leaves_a_with_rate_clock_running),
	KUNIT_CASE(pm_clk_prepares_a_gate_early_and_others_late),
	{}
};

static struct kunit_suite clocks_suite = {
	.name = "model-clocks",
	.init = clear_journal,
	.test_cases = clocks_cases,
};
kunit_test_suite(clocks_suite);
