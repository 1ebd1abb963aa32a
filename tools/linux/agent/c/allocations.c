// SPDX-License-Identifier: GPL-2.0
/* Makes allocations steps that can fail, and turns KASAN's reports into events. */
#include <linux/sched.h>
#include <linux/slab.h>

#include "board.h"
#include "compat.h"

static bool should_fail_allocation(gfp_t flags)
{
	return !(flags & __GFP_NOFAIL) && should_fail_step("allocation");
}

#if HAS_FAILSLAB_HOOK

int __wrap_should_failslab(struct kmem_cache *cache, gfp_t flags);
int __wrap_should_failslab(struct kmem_cache *cache, gfp_t flags)
{
	return should_fail_allocation(flags) ? -ENOMEM : 0;
}

#else

/* This kernel's allocator has no hook, so its entrances are wrapped. None takes more than four words. */
#define ALLOCATOR(name, flags)							\
void *__real_##name(long a, long b, long c, long d) __weak;			\
void *__wrap_##name(long a, long b, long c, long d);				\
void *__wrap_##name(long a, long b, long c, long d)				\
{										\
	return should_fail_allocation(flags) ? NULL : __real_##name(a, b, c, d);\
}

ALLOCATOR(__kmalloc_noprof, b)
ALLOCATOR(__kmalloc_node_noprof, b)
ALLOCATOR(__kmalloc_cache_noprof, b)
ALLOCATOR(__kmalloc_cache_node_noprof, b)
ALLOCATOR(__kmalloc_node_track_caller_noprof, b)
ALLOCATOR(kmem_cache_alloc_noprof, b)

#endif

#ifdef CONFIG_KASAN

#define PLACES 64

bool __real_kasan_report(const void *address, size_t size, bool writes, unsigned long ip);
bool __wrap_kasan_report(const void *address, size_t size, bool writes, unsigned long ip);
void __real_kasan_report_invalid_free(void *object, unsigned long ip, int type);
void __wrap_kasan_report_invalid_free(void *object, unsigned long ip, int type);

unsigned int __wrap_stack_trace_save(unsigned long *entries, unsigned int size, unsigned int skipped);

/* For where memory was allocated and freed. User-mode Linux's own search of the stack is slow, and may find nothing. */
__no_sanitize_address
unsigned int __wrap_stack_trace_save(unsigned long *entries, unsigned int size, unsigned int skipped)
{
	unsigned long *frame = __builtin_frame_address(0);
	unsigned long top = ALIGN((unsigned long)frame, THREAD_SIZE);
	unsigned int count = 0;

	while (count < size && frame[1]) {
		entries[count++] = frame[1];
		if (frame[0] <= (unsigned long)frame || frame[0] > top - 2 * sizeof(long))
			break;
		frame = (unsigned long *)frame[0];
	}
	return count;
}

/* A report is long, and a loop would make hundreds. */
static bool is_new_place(unsigned long ip)
{
	static unsigned long places[PLACES];
	int at = 0;

	while (at < PLACES && places[at] && places[at] != ip)
		at++;
	if (at == PLACES || places[at])
		return false;
	places[at] = ip;
	return true;
}

/* The report itself comes first, as lines of the log. */
bool __wrap_kasan_report(const void *address, size_t size, bool writes, unsigned long ip)
{
	/* The kernel switches KASAN off while it looks at freed memory on purpose. */
	if (current->kasan_depth)
		return false;
	if (is_new_place(ip)) {
		__real_kasan_report(address, size, writes, ip);
		say("misused\t%s", stack_here());
	}
	return true;
}

void __wrap_kasan_report_invalid_free(void *object, unsigned long ip, int type)
{
	if (is_new_place(ip)) {
		__real_kasan_report_invalid_free(object, ip, type);
		say("misused\t%s", stack_here());
	}
}

#endif
