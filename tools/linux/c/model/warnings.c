// SPDX-License-Identifier: GPL-2.0
/* Calls at which the kernel warns. Each case's name ends with how often. */
#include "clock-fixtures.h"

static void putting_an_absent_optional_clock_warns_2(struct kunit *test)
{
	struct device *dev = add_bound_device(test, "model", (struct platform_driver){});

	KUNIT_ASSERT_NULL(test, devm_clk_get_optional(dev, "absent"));
	devm_clk_put(dev, NULL);
}

static void putting_a_clock_past_an_absent_one_warns_1(struct kunit *test)
{
	struct device *dev;
	struct clk *clk;

	add_input(test, "bus", &no_ops);
	dev = add_bound_device(test, "model", (struct platform_driver){});
	clk = devm_clk_get(dev, "bus");
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, clk);
	KUNIT_ASSERT_NULL(test, devm_clk_get_optional(dev, "absent"));
	devm_clk_put(dev, clk);
}

static void older_action(void *data)
{
	note("older");
}

static void cancel_older(void *dev)
{
	devm_remove_action(dev, older_action, NULL);
}

static void cancelling_during_unbind_is_too_late_and_warns_1(struct kunit *test)
{
	struct device *dev = add_bound_device(test, "model", (struct platform_driver){});

	KUNIT_ASSERT_EQ(test, devm_add_action(dev, older_action, NULL), 0);
	KUNIT_ASSERT_EQ(test, devm_add_action(dev, cancel_older, dev), 0);
	device_release_driver(dev);
	KUNIT_EXPECT_STREQ(test, journal, "older");
}

static struct kunit_case warnings_cases[] = {
	KUNIT_CASE(putting_an_absent_optional_clock_warns_2),
	KUNIT_CASE(putting_a_clock_past_an_absent_one_warns_1),
	KUNIT_CASE(cancelling_during_unbind_is_too_late_and_warns_1),
	{}
};

static struct kunit_suite warnings_suite = {
	.name = "model-warnings",
	.init = clear_journal,
	.test_cases = warnings_cases,
};
kunit_test_suite(warnings_suite);
