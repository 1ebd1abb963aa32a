// SPDX-License-Identifier: GPL-2.0
/* A Zynq's clock driver finds its registers through the node above it, which arch/ has mapped. */
#include <linux/clk/zynq.h>
#include <linux/of.h>
#include <linux/of_address.h>

#include "../../../agent/c/board.h"

void __init before_early_providers(void)
{
	struct device_node *controller = of_find_compatible_node(NULL, NULL, "xlnx,ps7-clkc");

	if (!controller)
		return;
	controller->parent->data = (__force void *)of_iomap(controller->parent, 0);
	if (controller->parent->data)
		zynq_clock_init();
}
