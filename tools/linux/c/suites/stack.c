// SPDX-License-Identifier: GPL-2.0
/*
 * Prints the exact stack of a panic as addresses, for the runner to turn into
 * files and lines. The kernel's own trace is a guess, and ends at a signal.
 * The runner makes a hung kernel panic by sending it SIGTRAP.
 */
#include <asm/sections.h>
#include <linux/init.h>
#include <linux/notifier.h>
#include <linux/panic_notifier.h>
#include <linux/sched/signal.h>
#include <linux/sched/task_stack.h>
#include <linux/string.h>

#define MAX_FRAMES 64

/* The start of the name of the thread in which KUnit runs a case. */
#define CASE_THREAD "kunit_try_catch"

struct frame {
	struct frame *caller;
	unsigned long return_address;
	unsigned long above[];
};

static bool is_text(unsigned long address)
{
	return (address >= (unsigned long)_stext && address < (unsigned long)_etext) ||
	       (address >= (unsigned long)_sinittext && address < (unsigned long)_einittext);
}

static bool share_a_stack(const void *one, const void *other)
{
	return ((unsigned long)one ^ (unsigned long)other) < THREAD_SIZE;
}

/* Where the host's ABI keeps the address at which a signal came, seen from its handler's frame. */
static unsigned long interrupted_at(const struct frame *handler)
{
	if (IS_ENABLED(CONFIG_64BIT))
		return handler->above[21];
	return ((unsigned long *)handler->above[2])[19];
}

static void print_frames(struct task_struct *task, const struct frame *frame)
{
	const void *first = frame, *own = task_stack_page(task);
	int left = MAX_FRAMES;

	while (left-- && (share_a_stack(frame, first) || share_a_stack(frame, own))) {
		/* One less than a return address lies within the call. */
		if (is_text(frame->return_address))
			pr_emerg("kunit-ts: frame %lx\n", frame->return_address - 1);
		else if (!share_a_stack(frame, own))
			pr_emerg("kunit-ts: signal %lx\n", interrupted_at(frame));
		else
			break;
		frame = frame->caller;
	}
}

static int print_stacks(struct notifier_block *block, unsigned long action, void *message)
{
	struct task_struct *task, *waiting = NULL;

	pr_emerg("kunit-ts: stack running\n");
	print_frames(current, __builtin_frame_address(0));

	if (strstarts(current->comm, CASE_THREAD))
		return NOTIFY_DONE;
	/* Outside a case, it is the first task that runs a suite's own code. */
	for_each_process(task)
		if (task->pid == 1 || (strstarts(task->comm, CASE_THREAD) && !task->exit_state))
			waiting = task;
	if (waiting && waiting != current) {
		pr_emerg("kunit-ts: stack waiting\n");
		print_frames(waiting, (struct frame *)KSTK_EBP(waiting));
	}
	return NOTIFY_DONE;
}

/* The next in line ends the process. */
static struct notifier_block on_panic = { .notifier_call = print_stacks, .priority = INT_MAX };

static int __init watch_for_panic(void)
{
	return atomic_notifier_chain_register(&panic_notifier_list, &on_panic);
}
early_initcall(watch_for_panic);
