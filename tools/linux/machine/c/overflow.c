// SPDX-License-Identifier: GPL-2.0
/*
 * Makes a stack that overflows a plain panic. By the time that it reaches its
 * guard page it may have overwritten the task's thread_info, and the kernel's
 * own handler may crash in turn, or go round for ever.
 */
#include <linux/init.h>
#include <linux/mm.h>
#include <linux/sched.h>
#include <linux/signal.h>

#include "compat.h"

#ifdef CONFIG_VMAP_STACK

/* Where the stack pointer is in a ucontext_t, in words. */
#define CONTEXT_SP (IS_ENABLED(CONFIG_64BIT) ? 20 : 12)

/* The C library's struct sigaction, which is not the kernel's. */
struct host_action {
	void (*handler)(int signal, siginfo_t *info, unsigned long *context);
	unsigned char mask[128];
	int flags;
	void *restorer;
};

int host_sigaction(int signal, const struct host_action *action, struct host_action *old) __asm__("sigaction");

static struct host_action kernel_action;

static void on_fault(int signal, siginfo_t *info, unsigned long *context)
{
	struct task_struct *task = running_task();
	unsigned long bottom = (unsigned long)task->stack;
	unsigned long address = (unsigned long)info->si_addr;

	/* Within another signal's handler, the task's stack is the one for signals. */
	if (!is_vmalloc_addr(task->stack) || address >= bottom || address < bottom - PAGE_SIZE) {
		kernel_action.handler(signal, info, context);
		return;
	}
	repair_current(task);
	/* Whoever prints the stack reads what this points at. */
	context[CONTEXT_SP] = bottom;
	panic("the stack has overflowed");
}

static int __init watch_for_overflow(void)
{
	struct host_action ours;

	host_sigaction(SIGSEGV, NULL, &kernel_action);
	ours = kernel_action;
	ours.handler = on_fault;
	return host_sigaction(SIGSEGV, &ours, NULL);
}
early_initcall(watch_for_overflow);

#endif
