// SPDX-License-Identifier: GPL-2.0
/*
 * TI's clock drivers get their registers and their chip's traits from arch/.
 * Clock domains are always on here, and a module is ready at once.
 */
#include <linux/clk/ti.h>
#include <linux/of.h>
#include <linux/of_address.h>

#include "../../../agent/c/board.h"

static int switch_domain(struct clockdomain *domain, struct clk *clk)
{
	return 0;
}

static struct clockdomain *find_domain(const char *name)
{
	static long only_domain;

	return (struct clockdomain *)&only_domain;
}

static int wait_for_module(u8 part, s16 module, u16 reg, u8 shift)
{
	return 0;
}

static int locate_status(struct clk_omap_reg *reg, s16 *module, u8 *number)
{
	*module = 0;
	*number = 1;
	return 0;
}

static struct ti_clk_ll_ops ops = {
	.clkdm_clk_enable = switch_domain,
	.clkdm_clk_disable = switch_domain,
	.clkdm_lookup = find_domain,
	.cm_wait_module_ready = wait_for_module,
	.cm_split_idlest_reg = locate_status,
};

/* A DPLL's range of reference rates, and the values of its mode field that bypass it. */
static void __init describe_chip(void)
{
	struct ti_clk_features chip = {
		.flags = TI_CLK_DEVICE_TYPE_GP,
		.fint_min = 32000,
		.fint_max = 52000000,
		.dpll_bypass_vals = BIT(4) | BIT(5) | BIT(6),
	};

	if (of_machine_is_compatible("ti,omap2")) {
		chip.dpll_bypass_vals = BIT(1) | BIT(2);
		chip.cm_idlest_val = 1;
	} else if (of_machine_is_compatible("ti,omap3")) {
		chip.dpll_bypass_vals = BIT(5) | BIT(6);
	}
	ti_clk_setup_features(&chip);
}

/* A block of registers has its clocks in a child, and they give their places as offsets into it. */
void __init before_early_providers(void)
{
	struct device_node *clocks;
	int index = 0;

	describe_chip();
	ti_clk_setup_ll_ops(&ops);
	for_each_node_by_name(clocks, "clocks") {
		void __iomem *registers = index < CLK_MAX_MEMMAPS ? of_iomap(clocks->parent, 0) : NULL;

		if (registers)
			omap2_clk_provider_init(clocks->parent, index++, NULL, registers);
	}
}

void __init after_early_providers(void)
{
	ti_dt_clk_init_retry_clks();
}
