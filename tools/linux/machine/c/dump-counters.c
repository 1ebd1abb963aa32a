// SPDX-License-Identifier: GPL-2.0
/*
 * Has the compiler's own library write the coverage counters before the kernel
 * ends. It would do so when a program exits, but a panic never gets that far.
 */
#include <linux/init.h>
#include <linux/notifier.h>
#include <linux/panic_notifier.h>
#include <linux/reboot.h>

extern int kmalloc_ok;
void __gcov_dump(void);

static int dump_counters(struct notifier_block *block, unsigned long action, void *unused)
{
	int was_ok = kmalloc_ok;
	unsigned long flags;

	/* The library then gets its memory from the host, whatever state we are in. */
	local_irq_save(flags);
	kmalloc_ok = 0;
	__gcov_dump();
	kmalloc_ok = was_ok;
	local_irq_restore(flags);
	return NOTIFY_DONE;
}

static struct notifier_block on_halt = { .notifier_call = dump_counters };
/* The next in line ends the process. */
static struct notifier_block on_panic = { .notifier_call = dump_counters, .priority = INT_MAX };

static int __init watch_for_the_end(void)
{
	atomic_notifier_chain_register(&panic_notifier_list, &on_panic);
	return register_reboot_notifier(&on_halt);
}
core_initcall(watch_for_the_end);
