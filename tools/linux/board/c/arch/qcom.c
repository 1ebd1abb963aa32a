// SPDX-License-Identifier: GPL-2.0
/*
 * Krait and Kryo processors reach their clocks' registers through the L2 cache,
 * with instructions of their own. Here register N lies at WINDOW + 4 * N.
 */
#include <linux/io.h>
#include <linux/sizes.h>

#include "../../../agent/c/board.h"

#define WINDOW 0xfff00000

u32 krait_get_l2_indirect_reg(u32 number);
void krait_set_l2_indirect_reg(u32 number, u32 value);
u64 kryo_l2_get_indirect_reg(u64 number);
void kryo_l2_set_indirect_reg(u64 number, u64 value);

static u32 __iomem *registers;

void __init before_early_providers(void)
{
	registers = ioremap(WINDOW, SZ_512K);
}

u32 krait_get_l2_indirect_reg(u32 number)
{
	return readl(registers + number);
}

void krait_set_l2_indirect_reg(u32 number, u32 value)
{
	writel(value, registers + number);
}

u64 kryo_l2_get_indirect_reg(u64 number)
{
	return readl(registers + number);
}

void kryo_l2_set_indirect_reg(u64 number, u64 value)
{
	writel(value, registers + number);
}
