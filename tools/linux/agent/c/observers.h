/* SPDX-License-Identifier: GPL-2.0 */
/* Between the files that watch what drivers do with locks, memory, time and references. */
#ifndef BOARD_OBSERVERS_H
#define BOARD_OBSERVERS_H

#include <linux/types.h>

struct clk_core;
struct device;
struct device_node;

/* Declares and defines a function that only the compiler, the linker or instrument.h calls. */
#define HOOK(...) __VA_ARGS__; __VA_ARGS__

/* faults.c. Each kind of bug is told once for each place, until they are forgotten. */
void tell_bug(const char *kind, const char *stack);
/* Even those of a command that only looks. */
extern bool tells_quiet_bugs;
void forget_bugs(void);
int save_stack(unsigned long *addresses, int most);
const char *stack_text(const unsigned long *addresses, int count);

/* locks.c */
void board_spin_lock(const void *lock, int is_shared);
void board_spin_unlock(const void *lock);
unsigned long locks_so_far(void);
void tell_held_locks(unsigned long since);

/* delays.c */
void tell_delay(void);

/* sanitizer.c. One of these describes each granule. From 1 up to GRANULE, that many of its bytes may be used. */
#define GRANULE 8
enum shadow { UNWATCHED = 0, COUNTED_LATE = GRANULE + 1, DEVRES_HEADER, REDZONE, FREED };
/* What memory holds before it is set. GCC fills variables on the stack with the same. */
#define NEVER_SET 0xfe
u8 *shadow_of(const void *address);
void set_shadow(const void *start, size_t size, enum shadow value);
void guard_object(const void *start, size_t size, size_t size_with_redzone);
void check_access(const void *start, size_t size);
bool has_searched(void);
void restore_checks(void);
void check_counted_array(const unsigned int *count);

/* resources.c */
enum resource_kind {
	CLOCK, PROVIDER, MAPPING, PREPARED, ENABLED, HANDLE, MEMORY, NODE, PM_USAGE, PM_ENABLED,
};
void take_resource(enum resource_kind kind, const void *key, const char *name);
void give_back_resource(enum resource_kind kind, const void *key);
/* Returns what end_counting() needs to go on with the span around this one. */
int begin_counting(struct device *probed);
void tell_kept(bool is_probe, bool has_failed);
void end_counting(int outer_first);
void forget_device(struct device *device);
#define NOT_COUNTING (-1)

/* spans.c */
bool is_probing(void);

/* clocks.c */
bool is_clock_registered(const struct clk_core *core);
int count_providers(const struct device_node *node);

#endif
