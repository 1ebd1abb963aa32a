// SPDX-License-Identifier: GPL-2.0
/* A driver that does one of each thing that the agent must see. ../self-test.ts checks that it does. */
#include <linux/clk-provider.h>
#include <linux/delay.h>
#include <linux/io.h>
#include <linux/of.h>
#include <linux/platform_device.h>
#include <linux/pm_domain.h>
#include <linux/reset.h>
#include <linux/reset-controller.h>
#include <linux/slab.h>

static void __iomem *base;

/* Each of three registers is waited for with another kind of pause. */
static int chip_prepare(struct clk_hw *hw)
{
	int tries;

	for (tries = 10; tries && !readl(base + 0x10); tries--)
		udelay(1);
	for (tries = 10; tries && !readl(base + 0x14); tries--)
		usleep_range(10, 20);
	for (tries = 10; tries && !readl(base + 0x18); tries--)
		msleep(20);
	return 0;
}

static int chip_enable(struct clk_hw *hw)
{
	writel(1, base);
	return 0;
}

static noinline void chip_misbehave(struct clk_hw *hw)
{
	static DEFINE_SPINLOCK(lock);
	static volatile int four = 4;
	static int table[4];
	int *volatile row = table;
	char *volatile bytes = kmalloc(4, GFP_KERNEL);

	of_node_get(of_root);
	clk_hw_get_clk(hw, NULL);
	spin_lock(&lock);
	might_sleep();
	udelay(7);
	writel(bytes[0] << 8 * four, base);
	writel(row[four], base);
}

static noinline int chip_determine_rate(struct clk_hw *hw, struct clk_rate_request *request)
{
	static int *volatile pointer;
	static volatile int zero;

	WARN(request->rate == 1, "a warning");
	if (request->rate == 2)
		return 7 / zero;
	if (request->rate == 3)
		return *pointer;
	if (request->rate == 4) {
		pointer = kmalloc(sizeof(*pointer), GFP_KERNEL);
		kfree(pointer);
		zero = *pointer;
	}
	if (request->rate == 5)
		chip_misbehave(hw);
	return 0;
}

static unsigned long chip_recalc_rate(struct clk_hw *hw, unsigned long parent_rate)
{
	return parent_rate + readl(base + 4);
}

static const struct clk_ops chip_ops = {
	.prepare = chip_prepare,
	.enable = chip_enable,
	.determine_rate = chip_determine_rate,
	.recalc_rate = chip_recalc_rate,
};

static int chip_assert(struct reset_controller_dev *controller, unsigned long line)
{
	writel(BIT(line), base + 8);
	return 0;
}

static int chip_switch(struct generic_pm_domain *domain)
{
	writel(1, base + 12);
	return 0;
}

static const struct reset_control_ops chip_reset_ops = { .assert = chip_assert };
static struct reset_controller_dev resets = { .ops = &chip_reset_ops, .nr_resets = 2 };
static struct generic_pm_domain domain = { .name = "chip", .power_on = chip_switch, .power_off = chip_switch };
static const struct clk_parent_data parent[] = { { .index = 0 } };
static struct clk_hw chip = { .init = CLK_HW_INIT_PARENTS_DATA("chip", parent, &chip_ops, 0) };

/* It never unmaps its registers. */
static int chip_probe(struct platform_device *device)
{
	struct device *dev = &device->dev;

	base = ioremap(0x1000, 0x100);
	if (!base || !devm_kzalloc(dev, 1, GFP_KERNEL))
		return -ENOMEM;
	resets.of_node = dev->of_node;
	return PTR_ERR_OR_ZERO(devm_reset_control_get_exclusive(dev, NULL)) ?:
	       devm_clk_hw_register(dev, &chip) ?:
	       devm_of_clk_add_hw_provider(dev, of_clk_hw_simple_get, &chip) ?:
	       devm_reset_controller_register(dev, &resets) ?:
	       pm_genpd_init(&domain, NULL, true);
}

static const struct of_device_id chip_ids[] = { { .compatible = "kunit-ts,chip" }, {} };

static struct platform_driver chip_driver = {
	.probe = chip_probe,
	.driver = { .name = "self-test", .of_match_table = chip_ids },
};
builtin_platform_driver(chip_driver);

static void __init start_early(struct device_node *node)
{
	pr_err("an error\n");
}
CLK_OF_DECLARE(self_test, "kunit-ts,early", start_early);
