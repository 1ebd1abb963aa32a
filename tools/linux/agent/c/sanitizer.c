// SPDX-License-Identifier: GPL-2.0
/*
 * Answers the checks that -fsanitize puts in drivers and the clock framework,
 * in a kernel that has no KASAN or UBSAN of its own. Only their variables and
 * the memory of heap.c have a shadow.
 */
#include <linux/kernel.h>
#include <linux/mm.h>
#include <linux/sizes.h>
#include <linux/string.h>
#include <asm/sections.h>

#include "board.h"
#include "observers.h"

#include "hot-checks.c"

/* The kernel's memory comes after the host's heap, which the host may put up to 1 GiB beyond the image. */
#define PAGES_WATCHED	(SZ_2G / PAGE_SIZE)
#define SHADOW_PAGES	16384

/* The kernel's memory begins with its image. A page gets a shadow when it first needs one; number 0 is none. */
static u16 shadow_numbers[PAGES_WATCHED];
static u8 shadows[SHADOW_PAGES][PAGE_SIZE / GRANULE];
static int shadow_count = 1;

static unsigned long page_number(const void *address)
{
	return (unsigned long)address / PAGE_SIZE - (unsigned long)_stext / PAGE_SIZE;
}

u8 *shadow_of(const void *address)
{
	unsigned long page = page_number(address);

	if (page >= PAGES_WATCHED || !shadow_numbers[page])
		return NULL;
	return &shadows[shadow_numbers[page]][offset_in_page(address) / GRANULE];
}

void set_shadow(const void *start, size_t size, enum shadow value)
{
	const void *at;

	for (at = start; at < start + size; at += GRANULE) {
		unsigned long page = page_number(at);

		if (page >= PAGES_WATCHED)
			return;
		if (!shadow_numbers[page] && value != UNWATCHED) {
			if (shadow_count == SHADOW_PAGES)
				return;
			shadow_numbers[page] = shadow_count++;
		}
		if (shadow_numbers[page])
			*shadow_of(at) = value;
	}
}

void guard_object(const void *start, size_t size, size_t size_with_redzone)
{
	size_t whole = round_down(size, GRANULE);

	set_shadow(start, whole, GRANULE);
	set_shadow(start + whole, size_with_redzone - whole, REDZONE);
	if (size > whole)
		set_shadow(start + whole, GRANULE, size - whole);
}

/* False if the byte is one that must not be used. */
static __always_inline bool check_byte(const void *address)
{
	const u8 *shadow = shadow_of(address);

	if (!shadow || *shadow == UNWATCHED ||
	    (*shadow <= COUNTED_LATE && (unsigned long)address % GRANULE < *shadow))
		return true;
	tell_bug(*shadow == FREED ? "use_after_free" : "out_of_bounds", stack_here());
	return false;
}

void check_access(const void *start, size_t size)
{
	size_t at;

	for (at = 0; at < min_t(size_t, size, SZ_1M); at += GRANULE)
		if (!check_byte(start + at))
			return;
	if (size)
		check_byte(start + size - 1);
}

/*
 * __counted_by, for the one such array that most providers have, where the
 * compiler lacks it. Any unsigned int may turn out to be the count of a
 * clk_hw_onecell_data. So before one is set, note whether a pointer beyond its
 * old value has been, and tell of that if a provider is then made of it.
 */
static bool __maybe_unused is_set_beyond(const unsigned int *count)
{
	const unsigned long *slot = (const unsigned long *)count + 1;
	const u8 *shadow = shadow_of(count);
	unsigned int at;

	if (!shadow || *shadow != GRANULE || (unsigned long)count % GRANULE || (char *)count < _end)
		return false;
	for (at = 0; (shadow = shadow_of(slot + at)) && *shadow && *shadow <= COUNTED_LATE; at++)
		if (at >= *count && slot[at] && slot[at] != REPEAT_BYTE(NEVER_SET))
			return true;
	return false;
}

void check_counted_array(const unsigned int *count)
{
	const u8 *shadow = shadow_of(count);

	if (shadow && *shadow == COUNTED_LATE)
		tell_bug("counted_by", stack_here());
}

#ifndef CONFIG_KASAN

#define ACCESS(name, size)				\
HOOK(void __asan_##name##size##_noabort(void *address))	\
{							\
	if (check_byte(address) && size > 1)		\
		check_byte(address + size - 1);		\
	count_check(_RET_IP_);				\
}

ACCESS(load, 1)
ACCESS(load, 2)
ACCESS(load, 4)
ACCESS(load, 8)
ACCESS(load, 16)
ACCESS(store, 1)
ACCESS(store, 2)
ACCESS(store, 8)
ACCESS(store, 16)

HOOK(void __asan_store4_noabort(void *address))
{
	if (check_byte(address) && check_byte(address + 3) &&
	    !IS_ENABLED(CONFIG_CC_HAS_COUNTED_BY) && is_probing() && is_set_beyond(address))
		*shadow_of(address) = COUNTED_LATE;
	count_check(_RET_IP_);
}

HOOK(void __asan_loadN_noabort(void *address, size_t size))
{
	check_access(address, size);
}

HOOK(void __asan_storeN_noabort(void *address, size_t size))
{
	check_access(address, size);
}

HOOK(void *board_memmove(void *to, const void *from, size_t size))
{
	check_access(from, size);
	check_access(to, size);
	return memmove(to, from, size);
}

HOOK(void *board_memset(void *start, int value, size_t size))
{
	check_access(start, size);
	return memset(start, value, size);
}

/* As the compiler describes a variable that it has put a redzone after. */
struct variable {
	const void *start;
	size_t size, size_with_redzone;
	const void *unused[5];
};

/* The host's C library calls this for each file, before the kernel starts. */
HOOK(void __asan_register_globals(void *list, size_t count))
{
	const struct variable *variable;

	for (variable = list; count--; variable++)
		guard_object(variable->start, variable->size, variable->size_with_redzone);
}

HOOK(void __asan_unregister_globals(void *list, size_t count))
{
}

HOOK(void __asan_handle_no_return(void))
{
}

#endif

#ifndef CONFIG_UBSAN

HOOK(void __ubsan_handle_out_of_bounds(void *data, void *index))
{
	tell_bug("out_of_bounds", stack_here());
}

HOOK(void __ubsan_handle_shift_out_of_bounds(void *data, void *value, void *distance))
{
	tell_bug("bad_shift", stack_here());
}

#endif
