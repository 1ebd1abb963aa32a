// SPDX-License-Identifier: GPL-2.0
/*
 * A copy of the kernel writes its counters when it ends. This has the kernel
 * itself write those of the boot, and go on.
 */
#include <linux/irqflags.h>

#include "board.h"
#include "host.h"

#define ARCS	8192
#define RUNS	2048

extern int kmalloc_ok;
extern void __gcov_dump(void) __weak;
extern void __gcov_reset(void) __weak;

/* Where gcov's counters lie, if kunit-ts has said so. */
static struct {
	u64 *start, *end;
} runs[RUNS];
static int run_count;
static bool knows_counters;
/* Outside the memory that is rewound. */
static u64 *kept;

/* START END...: all of them. */
static void note_counters(void)
{
	for (run_count = 0; has_more_words() && run_count < RUNS; run_count++) {
		runs[run_count].start = next_pointer();
		runs[run_count].end = next_pointer();
	}
	knows_counters = !has_more_words();
}

bool can_keep_counters(void)
{
	size_t count = 1;
	int run;

	if (!__gcov_dump || !knows_counters)
		return !__gcov_dump;
	for (run = 0; run < run_count; run++)
		count += runs[run].end - runs[run].start;
	kept = host_share(count * sizeof(*kept));
	return true;
}

#define for_each_counter(counter, run)					\
	for (run = 0; run < run_count; run++)				\
		for (counter = runs[run].start; counter < runs[run].end; counter++)

/* They add up over all of a copy's trials, and are written when it ends. */
bool rewind_but_for_counters(void)
{
	u64 *counter, *value = kept;
	int run;

	if (!kept)
		return host_rewind_memory();
	for_each_counter(counter, run)
		*value++ = *counter;
	if (!host_rewind_memory())
		return false;
	value = kept;
	for_each_counter(counter, run) {
		if (*counter != *value)
			*counter = *value;
		value++;
	}
	return true;
}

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

/* START END...: of gcov's counters. Tells which have counted since it was last asked, in this trial. */
static void tell_arcs(void)
{
	static u64 seen[ARCS];
	int arc = 0;

	while (has_more_words()) {
		const u64 *counter = next_pointer();
		const u64 *end = next_pointer();

		for (; counter < end && arc < ARCS; counter++, arc++) {
			if (*counter != seen[arc])
				say("arc\t%d", arc);
			seen[arc] = *counter;
		}
	}
}

const struct command coverage_commands[] = {
	{ "counters", note_counters },
	{ "arcs", tell_arcs },
	{ "write_coverage", write_coverage },
	{}
};
