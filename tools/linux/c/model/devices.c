// SPDX-License-Identifier: GPL-2.0
/* Binding, managed resources and the devices of a devicetree, as the model has them. */
#include <linux/of.h>
#include <linux/of_platform.h>

#include "journal.h"

static void note_text(void *text)
{
	note("%s", (char *)text);
}

static void add_another(void *dev)
{
	note("added=%d", devm_add_action(dev, note_text, "late"));
}

static void a_resource_added_during_unbind_blocks_the_next_probe(struct kunit *test)
{
	struct device *dev = add_bound_device(test, "model", (struct platform_driver){});

	KUNIT_ASSERT_EQ(test, devm_add_action(dev, add_another, dev), 0);
	device_release_driver(dev);
	KUNIT_EXPECT_STREQ(test, journal, "added=0");
	KUNIT_EXPECT_EQ(test, device_attach(dev), -EBUSY);
}

static void note_state(void *dev)
{
	note("bound=%d registered=%d", device_is_bound(dev), device_is_registered(dev));
}

static void remove_noting_state(struct platform_device *pdev)
{
	note_state(&pdev->dev);
}

static void a_device_is_bound_and_registered_until_its_actions_end(struct kunit *test)
{
	struct platform_device *pdev;

	add_driver(test, (struct platform_driver){
		.driver.name = "model",
		.remove = remove_noting_state,
	});
	pdev = platform_device_register_simple("model", PLATFORM_DEVID_NONE, NULL, 0);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, pdev);
	KUNIT_EXPECT_EQ(test, devm_add_action(&pdev->dev, note_state, &pdev->dev), 0);
	platform_device_unregister(pdev);
	KUNIT_EXPECT_STREQ(test, journal, "bound=1 registered=1 bound=1 registered=1");
}

static int probe_unless_slow(struct platform_device *pdev)
{
	note("%s", dev_name(&pdev->dev));
	return strcmp(pdev->name, "slow") ? 0 : -EPROBE_DEFER;
}

static void __init a_driver_that_probes_once_takes_no_latecomer(struct kunit *test)
{
	static const struct platform_device_id ids[] = { { "early" }, { "slow" }, { "late" }, {} };
	struct platform_driver driver = { .driver.name = "once", .id_table = ids };
	struct platform_driver unwanted = { .driver.name = "unwanted" };

	add_device(test, "slow", NULL);
	add_device(test, "early", NULL);
	KUNIT_ASSERT_EQ(test, platform_driver_probe(&driver, probe_unless_slow), 0);
	KUNIT_EXPECT_FALSE(test, device_is_bound(add_device(test, "late", NULL)));
	platform_driver_unregister(&driver);
	KUNIT_EXPECT_STREQ(test, journal, "slow early");
	KUNIT_EXPECT_EQ(test, platform_driver_probe(&unwanted, probe_unless_slow), -ENODEV);
}

/* The references are left to the end of the boot. */
static struct platform_device *device_at(const char *path)
{
	return of_find_device_by_node(of_find_node_by_path(path));
}

static void a_boot_makes_devices_off_the_buses_too(struct kunit *test)
{
	KUNIT_EXPECT_NOT_NULL(test, device_at("/firmware/scmi"));
	KUNIT_EXPECT_NOT_NULL(test, device_at("/chosen/display"));
	KUNIT_EXPECT_NULL(test, device_at("/firmware"));
	KUNIT_EXPECT_NULL(test, device_at("/uart"));
}

static void a_device_has_the_ranges_of_its_node(struct kunit *test)
{
	struct platform_device *pdev = device_at("/controller@1000");

	KUNIT_ASSERT_NOT_NULL(test, pdev);
	KUNIT_EXPECT_EQ(test, platform_get_resource(pdev, IORESOURCE_MEM, 0)->end, 0x10ff);
	KUNIT_EXPECT_EQ(test, platform_get_resource_byname(pdev, IORESOURCE_MEM, "pll")->start,
			0x4000);
	KUNIT_EXPECT_NULL(test, platform_get_resource(pdev, IORESOURCE_MEM, 2));
}

static void note_removal(struct platform_device *pdev)
{
	note("%pOFn", pdev->dev.of_node);
}

static struct device *add_leaf_driver_and_find_host(struct kunit *test)
{
	static const struct of_device_id leaf[] = { { .compatible = "model,leaf" }, {} };
	struct platform_device *host = device_at("/host");

	KUNIT_ASSERT_NOT_NULL(test, host);
	add_driver(test, (struct platform_driver){
		.driver = { .name = "leaf", .of_match_table = leaf },
		.remove = note_removal,
	});
	return &host->dev;
}

static void only_the_top_level_goes_newest_first(struct kunit *test)
{
	struct device *host = add_leaf_driver_and_find_host(test);

	KUNIT_ASSERT_EQ(test, of_platform_default_populate(host->of_node, NULL, host), 0);
	KUNIT_EXPECT_PTR_EQ(test, device_at("/host/first")->dev.parent, host);
	of_platform_depopulate(host);
	KUNIT_EXPECT_STREQ(test, journal, "last a b first");
}

static void a_node_that_comes_later_goes_first(struct kunit *test)
{
	struct device *host = add_leaf_driver_and_find_host(test);
	struct of_changeset changes;
	struct device_node *np;

	KUNIT_ASSERT_EQ(test, of_platform_populate(host->of_node, NULL, NULL, host), 0);
	of_changeset_init(&changes);
	np = of_changeset_create_node(&changes, host->of_node, "added");
	KUNIT_ASSERT_NOT_NULL(test, np);
	KUNIT_ASSERT_EQ(test, of_changeset_add_prop_string(&changes, np, "compatible", "model,leaf"), 0);
	/* The properties must be there before the node is announced. */
	list_rotate_left(&changes.entries);
	KUNIT_ASSERT_EQ(test, of_changeset_apply(&changes), 0);
	of_platform_depopulate(host);
	KUNIT_EXPECT_STREQ(test, journal, "added last first");
	KUNIT_EXPECT_EQ(test, of_changeset_revert(&changes), 0);
}

static void auxdata_names_a_device(struct kunit *test)
{
	static const struct of_dev_auxdata lookup[] = {
		OF_DEV_AUXDATA("simple-bus", 0, "named", journal),
		{}
	};
	struct device *host = add_leaf_driver_and_find_host(test);

	KUNIT_ASSERT_EQ(test, of_platform_populate(host->of_node, NULL, lookup, host), 0);
	KUNIT_EXPECT_STREQ(test, dev_name(&device_at("/host/bus")->dev), "named");
	KUNIT_EXPECT_PTR_EQ(test, dev_get_platdata(&device_at("/host/bus")->dev), (void *)journal);
	of_platform_depopulate(host);
}

static void a_node_whose_device_was_unregistered_gets_no_other(struct kunit *test)
{
	struct device_node *np = of_find_node_by_path("/formats/uart@10");

	platform_device_unregister(of_platform_device_create(np, NULL, NULL));
	KUNIT_EXPECT_NULL(test, of_platform_device_create(np, NULL, NULL));
}

static struct kunit_case devices_cases[] = {
	KUNIT_CASE(a_resource_added_during_unbind_blocks_the_next_probe),
	KUNIT_CASE(a_device_is_bound_and_registered_until_its_actions_end),
	KUNIT_CASE(a_boot_makes_devices_off_the_buses_too),
	KUNIT_CASE(a_device_has_the_ranges_of_its_node),
	KUNIT_CASE(only_the_top_level_goes_newest_first),
	KUNIT_CASE(a_node_that_comes_later_goes_first),
	KUNIT_CASE(auxdata_names_a_device),
	KUNIT_CASE(a_node_whose_device_was_unregistered_gets_no_other),
	{}
};

static struct kunit_suite devices_suite = {
	.name = "model-devices",
	.init = clear_journal,
	.test_cases = devices_cases,
};
kunit_test_suite(devices_suite);

/* platform_driver_probe() is init code. */
static struct kunit_case early_cases[] __refdata = {
	KUNIT_CASE(a_driver_that_probes_once_takes_no_latecomer),
	{}
};

static struct kunit_suite early_suite = {
	.name = "model-devices-init",
	.init = clear_journal,
	.test_cases = early_cases,
};
kunit_test_init_section_suite(early_suite);
