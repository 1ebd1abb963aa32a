// SPDX-License-Identifier: GPL-2.0
/*
 * Part of sanitizer.c. A driver that tries every setting of a PLL would spend
 * nearly all its time in checks of the same few fields. So a check that has run
 * very often in one command is taken out of the code until the next.
 */
#include <linux/hash.h>

#include "host.h"

/* Most commands make fewer checks than this in all, and then no place is counted. */
#define FEW_CHECKS	10000
#define HOT		500
#define PLACE_BITS	9
#define MOST_REMOVED	256
#define CALL_SIZE	(IS_ENABLED(CONFIG_64BIT) ? 2 : 5)

static struct {
	u8 *call, bytes[CALL_SIZE];
} removed[MOST_REMOVED];
static struct {
	u32 end, count;
} places[1 << PLACE_BITS];
static unsigned int check_count, removed_count;

static void replace_call(u8 *call, const void *bytes)
{
	host_allow_writing((unsigned long)call);
	if (offset_in_page(call) > PAGE_SIZE - CALL_SIZE)
		host_allow_writing((unsigned long)call + CALL_SIZE - 1);
	memcpy(call, bytes, CALL_SIZE);
}

/* With 64 bits it is a call through a register. The move in its place harms only what a call may, with any prefix. */
static noinline void count_place(unsigned long end)
{
	typeof(places[0]) *place = &places[hash_32(end, PLACE_BITS)];
	u8 *call = (u8 *)end - CALL_SIZE;
	bool is_known = IS_ENABLED(CONFIG_64BIT) ? call[0] == 0xff && (call[1] & 0xf8) == 0xd0 : call[0] == 0xe8;

	/* Of two places with one slot, the busier gets it. */
	if (place->end != end && place->count && --place->count)
		return;
	place->end = end;
	if (++place->count < HOT || removed_count == MOST_REMOVED || is_probing())
		return;
	place->count = 0;
	if (!is_known)
		return;
	removed[removed_count].call = call;
	memcpy(removed[removed_count++].bytes, call, CALL_SIZE);
	replace_call(call, IS_ENABLED(CONFIG_64BIT) ? "\x89\xc0" : "\x90\x90\x90\x90\x90");
}

static __always_inline void count_check(unsigned long end)
{
	if (++check_count > FEW_CHECKS)
		count_place(end);
}

/* Whether the command has so far done more than look something up. */
bool has_searched(void)
{
	return check_count > FEW_CHECKS;
}

void restore_checks(void)
{
	if (check_count > FEW_CHECKS)
		memset(places, 0, sizeof(places));
	check_count = 0;
	for (; removed_count; removed_count--)
		replace_call(removed[removed_count - 1].call, removed[removed_count - 1].bytes);
}
