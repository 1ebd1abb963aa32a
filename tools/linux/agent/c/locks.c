// SPDX-License-Identifier: GPL-2.0
/*
 * What lockdep and DEBUG_ATOMIC_SLEEP would say of the locks that drivers and
 * the clock framework take. A lock is known by its address, and not by a class.
 */
#include <linux/mutex.h>
#include <linux/sched.h>
#include <linux/string.h>

#include "board.h"
#include "observers.h"

#define MOST_HELD	48
#define MOST_ORDERS	512
#define LOCK_FRAMES	12

struct held_lock {
	unsigned long lock, number;
	struct task_struct *task;
	/* It has been told of, so what follows is not blamed on it again. */
	bool is_abandoned;
	int depth;
	unsigned long stack[LOCK_FRAMES];
};

/* The second has been taken while the first was held. */
struct order {
	unsigned long first, second, last_search;
};

static struct held_lock held[MOST_HELD];
static struct order orders[MOST_ORDERS];
static int held_count, order_count;
static unsigned long locks_taken, searches;

/* A spinlock has no size here, so it shares its address with whatever follows it. */
#define SPINS			1UL
#define mutex_key(lock)		((unsigned long)(lock) << 1)
#define spinlock_key(lock)	(mutex_key(lock) | SPINS)

#define for_each_own_lock(one)					\
	for (one = held + held_count; one-- > held;)		\
		if (one->task != current) {} else

static bool leads_to(unsigned long from, unsigned long to)
{
	struct order *order;

	for (order = orders; order < orders + order_count; order++) {
		if (order->first != from || order->last_search == searches)
			continue;
		order->last_search = searches;
		if (order->second == to || leads_to(order->second, to))
			return true;
	}
	return false;
}

static void note_order(unsigned long first, unsigned long second)
{
	struct order *order;

	for (order = orders; order < orders + order_count; order++)
		if (order->first == first && order->second == second)
			return;
	searches++;
	if (leads_to(second, first))
		tell_bug("lock_order", stack_here());
	else if (order_count < MOST_ORDERS)
		orders[order_count++] = (struct order){ first, second };
}

static void before_waiting_for(unsigned long lock)
{
	struct held_lock *one;

	for_each_own_lock(one) {
		if (one->lock == lock)
			tell_bug("deadlock", stack_here());
		else if (!one->is_abandoned)
			note_order(one->lock, lock);
	}
}

static void forget(struct held_lock *one)
{
	memmove(one, one + 1, (held + --held_count - one) * sizeof(*one));
}

static void hold(unsigned long lock)
{
	struct held_lock *one;

	if (held_count == MOST_HELD)
		forget(held);
	one = &held[held_count++];
	one->lock = lock;
	one->number = locks_taken++;
	one->task = current;
	one->is_abandoned = false;
	one->depth = save_stack(one->stack, LOCK_FRAMES);
}

static void release(unsigned long lock)
{
	struct held_lock *one;

	for_each_own_lock(one) {
		if (one->lock == lock) {
			forget(one);
			return;
		}
	}
	tell_bug("bad_unlock", stack_here());
}

int board_might_sleep(void)
{
	struct held_lock *one;

	for_each_own_lock(one)
		if (one->lock & SPINS && !one->is_abandoned)
			tell_bug("sleeps_in_atomic", stack_here());
	return 0;
}

void board_spin_lock(const void *lock, int is_shared)
{
	if (!is_shared)
		before_waiting_for(spinlock_key(lock));
	hold(spinlock_key(lock));
}

HOOK(int board_spin_trylock(const void *lock))
{
	hold(spinlock_key(lock));
	return 1;
}

void board_spin_unlock(const void *lock)
{
	release(spinlock_key(lock));
}

/* No signal ever comes, so this serves for the kinds that one would interrupt. */
HOOK(int board_mutex_lock(struct mutex *lock))
{
	before_waiting_for(mutex_key(lock));
	mutex_lock(lock);
	hold(mutex_key(lock));
	return 0;
}

HOOK(int board_mutex_trylock(struct mutex *lock))
{
	if (!mutex_trylock(lock))
		return 0;
	hold(mutex_key(lock));
	return 1;
}

HOOK(void board_mutex_unlock(struct mutex *lock))
{
	release(mutex_key(lock));
	mutex_unlock(lock);
}

/* The base kernel sleeps on a driver's behalf too, as in a regmap that has a mutex. */
void __real_mutex_lock(struct mutex *lock) __weak;
void __real_schedule(void);

HOOK(void __wrap_mutex_lock(struct mutex *lock))
{
	board_might_sleep();
	__real_mutex_lock(lock);
}

HOOK(void __wrap_schedule(void))
{
	board_might_sleep();
	__real_schedule();
}

unsigned long locks_so_far(void)
{
	return locks_taken;
}

void tell_held_locks(unsigned long since)
{
	struct held_lock *one;

	for_each_own_lock(one) {
		if (one->number < since || one->is_abandoned)
			continue;
		one->is_abandoned = true;
		tell_bug("lock_held", stack_text(one->stack, one->depth));
	}
}
