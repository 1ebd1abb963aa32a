// SPDX-License-Identifier: GPL-2.0
/*
 * Prints the exact stack of a panic as addresses, for the runner to turn into
 * files and lines. The kernel's own trace is a guess, and ends at a signal.
 * The runner makes a hung kernel panic by sending it SIGTRAP.
 */
#include <asm/sections.h>
#include <linux/init.h>
#include <linux/kallsyms.h>
#include <linux/notifier.h>
#include <linux/panic_notifier.h>
#include <linux/sched/signal.h>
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

static bool is_above(const void *frame, const void *inner)
{
	return frame > inner && ((unsigned long)frame ^ (unsigned long)inner) < THREAD_SIZE;
}

/* The stack for signals is part of the kernel's image; those of tasks are allocated. */
static bool is_in_handler(const void *frame)
{
	return frame < (void *)_end;
}

static bool follows_a_call(unsigned long address)
{
	const u8 *code = (u8 *)address;

	return is_text(address) && (code[-5] == 0xe8 || code[-2] == 0xff || code[-3] == 0xff);
}

/* Whether the function has passed its "mov %esp,%ebp", as far as the order of its code tells. */
static bool has_made_a_frame(unsigned long ip)
{
	unsigned long size, offset;
	const u8 *code;

	if (!kallsyms_lookup_size_offset(ip, &size, &offset))
		return false;
	for (code = (u8 *)ip - offset; code + 2 <= (u8 *)ip; code++)
		if (code[0] == 0x89 && code[1] == 0xe5)
			return true;
	return false;
}

/* Prints where a signal came, which the host's ABI keeps above its handler's frame. False if the trail ends there. */
static bool print_signal(const struct frame *handler)
{
	bool is_wide = IS_ENABLED(CONFIG_64BIT);
	const unsigned long *context = is_wide ? handler->above : (unsigned long *)handler->above[2];
	unsigned long ip = context[is_wide ? 21 : 19];
	unsigned long top = *(unsigned long *)context[is_wide ? 20 : 12];

	pr_emerg("kunit-ts: signal %lx\n", ip);
	/* A small function makes no frame, and a call through NULL never gets to. */
	if (!has_made_a_frame(ip) && follows_a_call(top))
		pr_emerg("kunit-ts: frame %lx\n", top - 1);
	/* Deep in the host's library, the frame pointer may hold anything. */
	return is_text(ip) || ip < PAGE_SIZE;
}

static void print_frames(const struct frame *frame)
{
	unsigned long last = 0;
	int left = MAX_FRAMES;

	for (; left && frame > (struct frame *)_stext; frame = frame->caller) {
		/* A function that calls itself is printed once, to leave room for its callers. */
		left -= frame->return_address != last;
		if (is_text(frame->return_address)) {
			/* One less than a return address lies within the call. */
			if (frame->return_address != last)
				pr_emerg("kunit-ts: frame %lx\n", frame->return_address - 1);
			last = frame->return_address;
			if (!is_above(frame->caller, frame))
				return;
		} else if (!is_in_handler(frame) || !print_signal(frame)) {
			return;
		}
	}
}

static int print_stacks(struct notifier_block *block, unsigned long action, void *message)
{
	struct task_struct *task, *tester = NULL;

	/* Outside a case, it is the first task that runs a suite's own code. */
	for_each_process(task)
		if (task->pid == 1 || (strstarts(task->comm, CASE_THREAD) && !task->exit_state))
			tester = task;
	if (tester && tester != current) {
		pr_emerg("kunit-ts: stack waiting\n");
		print_frames((struct frame *)KSTK_EBP(tester));
	}
	pr_emerg("kunit-ts: stack running%s\n", is_idle_task(current) ? "_idle" : "");
	print_frames(__builtin_frame_address(0));
	return NOTIFY_DONE;
}

/* The next in line ends the process. */
static struct notifier_block on_panic = { .notifier_call = print_stacks, .priority = INT_MAX };

static int __init watch_for_panic(void)
{
	return atomic_notifier_chain_register(&panic_notifier_list, &on_panic);
}
early_initcall(watch_for_panic);
