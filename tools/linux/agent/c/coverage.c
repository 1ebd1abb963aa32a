// SPDX-License-Identifier: GPL-2.0
/*
 * A copy of the kernel writes its counters when it ends. This has the kernel
 * itself write those of the boot, and go on.
 */
#include <linux/irqflags.h>

#include "board.h"

#define ARCS 8192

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

/* START END...: of gcov's counters. Tells which have counted since it was last asked about the same ones. */
static void tell_arcs(void)
{
	static u64 seen[ARCS];
	int arc = 0;

	while (has_more_words()) {
		const u64 *counter = (u64 *)(unsigned long)next_number();
		const u64 *end = (u64 *)(unsigned long)next_number();

		for (; counter < end && arc < ARCS; counter++, arc++) {
			if (*counter != seen[arc])
				say("arc\t%d", arc);
			seen[arc] = *counter;
		}
	}
}

const struct command coverage_commands[] = {
	{ "arcs", tell_arcs },
	{ "write_coverage", write_coverage },
	{}
};
