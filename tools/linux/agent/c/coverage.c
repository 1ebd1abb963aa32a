// SPDX-License-Identifier: GPL-2.0
/*
 * A copy of the kernel writes its counters when it ends. This has the kernel
 * itself write those of the boot, and go on.
 */
#include <linux/irqflags.h>

#include "board.h"

extern int kmalloc_ok;
extern void __gcov_dump(void) __weak;
extern void __gcov_reset(void) __weak;

static void write_coverage(void)
{
	unsigned long flags;

	if (!__gcov_dump)
		return;
	/* The library then gets its memory from the host. */
	local_irq_save(flags);
	kmalloc_ok = 0;
	__gcov_dump();
	__gcov_reset();
	kmalloc_ok = 1;
	local_irq_restore(flags);
}

const struct command coverage_commands[] = {
	{ "write_coverage", write_coverage },
	{}
};
