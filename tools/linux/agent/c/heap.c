// SPDX-License-Identifier: GPL-2.0
/*
 * The memory that drivers allocate. It starts with a pattern unless zeros are
 * asked for, has a redzone after it, and is not used again once it is freed.
 */
#include <linux/device.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "board.h"
#include "observers.h"

#define REDZONE_SIZE	(IS_ENABLED(CONFIG_KASAN) ? 0 : 64)
#define LARGEST_GUARDED	SZ_1M
#define QUARANTINE_SIZE	SZ_16M
/* A managed allocation's data begins within this of what is freed. */
#define LONGEST_HEADER	256

static size_t quarantined;

static size_t with_redzone(size_t size, gfp_t flags)
{
	if (gfpflags_allow_blocking(flags))
		board_might_sleep();
	return size && size <= LARGEST_GUARDED && REDZONE_SIZE ? ALIGN(size, GRANULE) + REDZONE_SIZE : size;
}

static void *prepare(void *memory, size_t size, size_t whole, gfp_t flags)
{
	if (ZERO_OR_NULL_PTR(memory))
		return memory;
	if (!(flags & __GFP_ZERO))
		memset(memory, NEVER_SET, size);
	if (whole > size) {
		memset(memory + size, NEVER_SET, whole - size);
		guard_object(memory, size, whole);
	}
	return memory;
}

HOOK(void *board_kmalloc(size_t size, gfp_t flags))
{
	size_t whole = with_redzone(size, flags);
	void *memory = prepare(kmalloc(whole, flags), size, whole, flags);

	if (!ZERO_OR_NULL_PTR(memory) && size <= LARGEST_GUARDED)
		take_resource(MEMORY, memory, "");
	return memory;
}

HOOK(void *board_kmalloc_from_cache(struct kmem_cache *cache, gfp_t flags, size_t size))
{
	return board_kmalloc(size, flags);
}

HOOK(void *board_devm_kmalloc(struct device *device, size_t size, gfp_t flags))
{
	size_t whole = with_redzone(size, flags);
	void *memory = prepare(devm_kmalloc(device, whole, flags), size, whole, flags);

	if (memory && whole > size)
		set_shadow(memory - GRANULE, GRANULE, DEVRES_HEADER);
	return memory;
}

static void *copy_to(void *memory, const void *original, size_t size)
{
	if (!memory)
		return NULL;
	check_access(original, size);
	return memcpy(memory, original, size);
}

HOOK(void *board_kmemdup(const void *original, size_t size, gfp_t flags))
{
	return copy_to(board_kmalloc(size, flags), original, size);
}

HOOK(void *board_kmemdup_array(const void *original, size_t count, size_t size, gfp_t flags))
{
	return board_kmemdup(original, size_mul(count, size), flags);
}

HOOK(void *board_devm_kmemdup(struct device *device, const void *original, size_t size, gfp_t flags))
{
	return copy_to(board_devm_kmalloc(device, size, flags), original, size);
}

HOOK(char *board_kstrdup(const char *text, gfp_t flags))
{
	return text ? board_kmemdup(text, strlen(text) + 1, flags) : NULL;
}

HOOK(__printf(2, 3) char *board_kasprintf(gfp_t flags, const char *format, ...))
{
	va_list args;
	size_t size;
	char *text;

	va_start(args, format);
	size = vsnprintf(NULL, 0, format, args) + 1;
	va_end(args);
	text = board_kmalloc(size, flags);
	va_start(args, format);
	if (text)
		vsnprintf(text, size, format, args);
	va_end(args);
	return text;
}

static enum shadow shadow_at(const void *address)
{
	const u8 *shadow = shadow_of(address);

	return shadow ? *shadow : UNWATCHED;
}

/* The size of a slab object that holds guarded memory, and 0 for any other. */
static size_t guarded_size(const void *object)
{
	size_t size, at;

	if (!shadow_of(object) && !shadow_of(object + LONGEST_HEADER))
		return 0;
	size = ksize(object);
	for (at = 0; at < min_t(size_t, size, LONGEST_HEADER); at += GRANULE)
		if (shadow_at(object + at) != UNWATCHED)
			return size;
	return 0;
}

/* False if the allocator is to have it back. */
static bool quarantine(const void *object)
{
	size_t size = guarded_size(object);

	if (size || IS_ENABLED(CONFIG_KASAN))
		give_back_resource(MEMORY, object);
	if (!size)
		return false;
	if (shadow_at(object) == FREED) {
		tell_bug("double_free", stack_here());
		return true;
	}
	if (quarantined > QUARANTINE_SIZE) {
		set_shadow(object, size, UNWATCHED);
		return false;
	}
	quarantined += size;
	set_shadow(object, size, FREED);
	return true;
}

/* For the calls that free or grow an object within the allocator, out of our sight. */
static void stop_guarding(const void *object)
{
	size_t size = guarded_size(object);

	if (size || IS_ENABLED(CONFIG_KASAN))
		give_back_resource(MEMORY, object);
	set_shadow(object, size, UNWATCHED);
}

#define FREES(name)				\
void __real_##name(const void *object);		\
HOOK(void __wrap_##name(const void *object))	\
{						\
	if (!quarantine(object))		\
		__real_##name(object);		\
}

FREES(kfree)
FREES(kvfree)

/* A release has some of these. None takes more than five words. */
#define TAKES_OVER(name, object)							\
void *__real_##name(void *a, void *b, long c, long d, long e) __weak;			\
HOOK(void *__wrap_##name(void *a, void *b, long c, long d, long e))			\
{											\
	stop_guarding(object);								\
	return __real_##name(a, b, c, d, e);						\
}

TAKES_OVER(krealloc, a)
TAKES_OVER(krealloc_noprof, a)
TAKES_OVER(krealloc_node_align_noprof, a)
TAKES_OVER(kfree_sensitive, a)
TAKES_OVER(kvfree_call_rcu, b)

void *__real_devm_krealloc(struct device *device, void *memory, size_t size, gfp_t flags);

HOOK(void *__wrap_devm_krealloc(struct device *device, void *memory, size_t size, gfp_t flags))
{
	const void *end = memory;

	if (shadow_at(memory - GRANULE) == DEVRES_HEADER) {
		while (shadow_at(end) != REDZONE && shadow_at(end) != UNWATCHED)
			end += GRANULE;
		set_shadow(memory - GRANULE, end - memory + GRANULE + REDZONE_SIZE, UNWATCHED);
	}
	return __real_devm_krealloc(device, memory, size, flags);
}
