/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Comes before each file of a driver and of the clock framework, and sends its
 * locks, pauses and allocations through the agent. No structure changes, so the
 * base kernel needs no debugging options. It includes nothing, since a file may
 * define macros for its own headers to read.
 */

/* The kernel's own lock debugging, where the user has asked for it, takes the place of locks.c. */
#if !defined(CONFIG_SMP) && !defined(CONFIG_DEBUG_SPINLOCK) && !defined(CONFIG_DEBUG_LOCK_ALLOC)

void board_spin_lock(const void *lock, int is_shared);
int board_spin_trylock(const void *lock);
void board_spin_unlock(const void *lock);

/* With one processor, that header makes nothing of a spinlock. */
#define __LINUX_SPINLOCK_API_UP_H
#define in_lock_functions(address)		0
#define assert_raw_spin_locked(lock)		((void)(lock))

#define BOARD_LOCK(lock, is_shared, first)	({ first; board_spin_lock(lock, is_shared); })
#define BOARD_TRYLOCK(lock, first)		({ first; board_spin_trylock(lock); })
#define BOARD_UNLOCK(lock, then)		({ board_spin_unlock(lock); then; })

#define _raw_spin_lock(lock)			BOARD_LOCK(lock, 0, )
#define _raw_spin_lock_nested(lock, class)	BOARD_LOCK(lock, 0, )
#define _raw_spin_lock_bh(lock)			BOARD_LOCK(lock, 0, local_bh_disable())
#define _raw_spin_lock_irq(lock)		BOARD_LOCK(lock, 0, local_irq_disable())
#define _raw_spin_lock_irqsave(lock, flags)	BOARD_LOCK(lock, 0, local_irq_save(flags))
#define _raw_spin_trylock(lock)			BOARD_TRYLOCK(lock, )
#define _raw_spin_trylock_bh(lock)		BOARD_TRYLOCK(lock, local_bh_disable())
#define _raw_spin_trylock_irq(lock)		BOARD_TRYLOCK(lock, local_irq_disable())
#define _raw_spin_trylock_irqsave(lock, flags)	BOARD_TRYLOCK(lock, local_irq_save(*(flags)))
#define _raw_spin_unlock(lock)			BOARD_UNLOCK(lock, )
#define _raw_spin_unlock_bh(lock)		BOARD_UNLOCK(lock, local_bh_enable())
#define _raw_spin_unlock_irq(lock)		BOARD_UNLOCK(lock, local_irq_enable())
#define _raw_spin_unlock_irqrestore(lock, flags) BOARD_UNLOCK(lock, local_irq_restore(flags))

#define _raw_read_lock(lock)			BOARD_LOCK(lock, 1, )
#define _raw_read_lock_bh(lock)			BOARD_LOCK(lock, 1, local_bh_disable())
#define _raw_read_lock_irq(lock)		BOARD_LOCK(lock, 1, local_irq_disable())
#define _raw_read_lock_irqsave(lock, flags)	BOARD_LOCK(lock, 1, local_irq_save(flags))
#define _raw_read_trylock			_raw_spin_trylock
#define _raw_read_unlock			_raw_spin_unlock
#define _raw_read_unlock_bh			_raw_spin_unlock_bh
#define _raw_read_unlock_irq			_raw_spin_unlock_irq
#define _raw_read_unlock_irqrestore		_raw_spin_unlock_irqrestore

#define _raw_write_lock				_raw_spin_lock
#define _raw_write_lock_nested			_raw_spin_lock_nested
#define _raw_write_lock_bh			_raw_spin_lock_bh
#define _raw_write_lock_irq			_raw_spin_lock_irq
#define _raw_write_lock_irqsave			_raw_spin_lock_irqsave
#define _raw_write_trylock			_raw_spin_trylock
#define _raw_write_trylock_irqsave		_raw_spin_trylock_irqsave
#define _raw_write_unlock			_raw_spin_unlock
#define _raw_write_unlock_bh			_raw_spin_unlock_bh
#define _raw_write_unlock_irq			_raw_spin_unlock_irq
#define _raw_write_unlock_irqrestore		_raw_spin_unlock_irqrestore

#pragma redefine_extname mutex_lock board_mutex_lock
#pragma redefine_extname mutex_lock_interruptible board_mutex_lock
#pragma redefine_extname mutex_lock_killable board_mutex_lock
#pragma redefine_extname mutex_trylock board_mutex_trylock
#pragma redefine_extname mutex_unlock board_mutex_unlock

/* This makes a call of each might_sleep(). */
#define CONFIG_PREEMPT_VOLUNTARY_BUILD 1
#pragma redefine_extname __cond_resched board_might_sleep

#endif

#pragma redefine_extname time_travel_ndelay board_ndelay
#pragma redefine_extname msleep board_msleep
#pragma redefine_extname usleep_range_state board_usleep_range

#ifndef CONFIG_KASAN
#pragma redefine_extname memcpy board_memmove
#pragma redefine_extname memmove board_memmove
#pragma redefine_extname memset board_memset
#endif

/* The framework's own memory is left as it is: what its known faults do with freed memory has been recorded. */
#ifdef BOARD_GUARDS_HEAP
#pragma redefine_extname __kmalloc board_kmalloc
#pragma redefine_extname __kmalloc_noprof board_kmalloc
#pragma redefine_extname kmalloc_large board_kmalloc
#pragma redefine_extname __kmalloc_large_noprof board_kmalloc
#pragma redefine_extname kmalloc_trace board_kmalloc_from_cache
#pragma redefine_extname __kmalloc_cache_noprof board_kmalloc_from_cache
#pragma redefine_extname kmemdup board_kmemdup
#pragma redefine_extname kmemdup_noprof board_kmemdup
#pragma redefine_extname kmemdup_array board_kmemdup_array
#pragma redefine_extname kstrdup board_kstrdup
#pragma redefine_extname kasprintf board_kasprintf
#pragma redefine_extname devm_kmalloc board_devm_kmalloc
#pragma redefine_extname devm_kmemdup board_devm_kmemdup
#endif
