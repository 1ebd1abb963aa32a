// SPDX-License-Identifier: GPL-2.0
/*
 * What happens to a driver long after its probe: it is unbound and bound again,
 * or the system sleeps. This kernel has no system sleep of its own, so the
 * drivers' callbacks are called from here, in the order of the PM core.
 */
#include <linux/clk.h>
#include <linux/irqflags.h>
#include <linux/of.h>
#include <linux/platform_device.h>
#include <linux/pm_runtime.h>

#include "board.h"
#include "compat.h"

#define DEVICES		1024
#define SYSCORES	64

enum phase { NORMAL, LATE, NOIRQ, PHASES };

struct bound_device {
	struct device *device;
	struct device_driver *driver;
	/* How many phases it has been suspended through. */
	int depth;
};

extern struct kset *devices_kset;

static struct bound_device sleepers[DEVICES], unbound[DEVICES];
static int sleeper_count, unbound_count;
static syscore_t *syscores[SYSCORES];
static int syscore_count, syscores_asleep;
static bool is_suspended;

void WRAP_SYSCORE(register_syscore)(syscore_t *syscore);
void WRAP_SYSCORE(register_syscore)(syscore_t *syscore)
{
	if (syscore_count == SYSCORES)
		die("crash", "there are more than %d sets of syscore ops", SYSCORES);
	syscores[syscore_count++] = syscore;
	if (syscore_ops_of(syscore)->resume)
		say("resumable");
}

void WRAP_SYSCORE(unregister_syscore)(syscore_t *syscore);
void WRAP_SYSCORE(unregister_syscore)(syscore_t *syscore)
{
	int from, to = 0;

	for (from = 0; from < syscore_count; from++)
		if (syscores[from] != syscore)
			syscores[to++] = syscores[from];
	syscore_count = to;
}

typedef int (*pm_callback)(struct device *device);

static pm_callback callback_of(const struct device_driver *driver, enum phase phase, bool suspends)
{
	const struct dev_pm_ops *pm = driver->pm;

	if (!pm)
		return NULL;
	if (phase == NORMAL)
		return suspends ? pm->suspend : pm->resume;
	if (phase == LATE)
		return suspends ? pm->suspend_late : pm->resume_early;
	return suspends ? pm->suspend_noirq : pm->resume_noirq;
}

static int meet_driver(struct notifier_block *block, unsigned long action, void *data)
{
	struct device *device = data;
	enum phase phase;

	for (phase = NORMAL; action == BUS_NOTIFY_BIND_DRIVER && phase < PHASES; phase++)
		if (callback_of(device->driver, phase, false))
			say("resumable");
	return NOTIFY_DONE;
}

/* It comes after the one that tells of the probe. */
static struct notifier_block driver_watcher = { .notifier_call = meet_driver, .priority = -2 };

static int __init watch_drivers(void)
{
	return watch_bindings(&driver_watcher);
}
pure_initcall(watch_drivers);

#define for_each_bound_device(device)					\
	list_for_each_entry(device, &devices_kset->list, kobj.entry)	\
		if (!device->driver) {} else

static int call_driver(struct bound_device *sleeper, enum phase phase, bool suspends)
{
	pm_callback callback = callback_of(sleeper->driver, phase, suspends);

	forget_waiting();
	return callback ? callback(sleeper->device) : 0;
}

static int suspend_devices(enum phase phase)
{
	int at = sleeper_count, err = 0;

	while (at-- && !err) {
		if (phase == LATE)
			__pm_runtime_disable(sleepers[at].device, false);
		err = call_driver(&sleepers[at], phase, true);
		if (!err)
			sleepers[at].depth++;
		else if (phase == LATE)
			pm_runtime_enable(sleepers[at].device);
	}
	return err;
}

static int suspend_syscores(void)
{
	unsigned long flags;
	int err = 0;

	local_irq_save(flags);
	while (syscores_asleep < syscore_count && !err) {
		syscore_t *syscore = syscores[syscore_count - 1 - syscores_asleep];

		forget_waiting();
		if (syscore_ops_of(syscore)->suspend)
			err = call_syscore(syscore, suspend);
		syscores_asleep += !err;
	}
	local_irq_restore(flags);
	return err;
}

/* Wakes whatever has been suspended. Gives the first error, and goes on in spite of it. */
static int wake_all(void)
{
	int phase = PHASES, first = 0, at;
	unsigned long flags;

	local_irq_save(flags);
	for (; syscores_asleep; syscores_asleep--) {
		syscore_t *syscore = syscores[syscore_count - syscores_asleep];

		forget_waiting();
		if (syscore_ops_of(syscore)->resume)
			call_syscore(syscore, resume);
	}
	local_irq_restore(flags);
	while (phase--) {
		for (at = 0; at < sleeper_count; at++) {
			int err;

			if (sleepers[at].depth <= phase)
				continue;
			err = call_driver(&sleepers[at], phase, false);
			first = first ?: err;
			if (phase == LATE)
				pm_runtime_enable(sleepers[at].device);
		}
	}
	for (at = 0; at < sleeper_count; at++)
		pm_runtime_put_sync(sleepers[at].device);
	is_suspended = false;
	return first;
}

static int suspend_all(void)
{
	struct device *device;
	int phase, err = 0;

	sleeper_count = 0;
	for_each_bound_device(device) {
		if (sleeper_count == DEVICES)
			die("crash", "more than %d devices can sleep", DEVICES);
		sleepers[sleeper_count++] = (struct bound_device){ device, device->driver };
		pm_runtime_get_noresume(device);
	}
	is_suspended = true;
	for (phase = NORMAL; phase < PHASES && !err; phase++)
		err = suspend_devices(phase);
	err = err ?: suspend_syscores();
	if (err)
		wake_all();
	return err;
}

static void suspend(void)
{
	say("=\t%d", is_suspended ? -EBUSY : suspend_all());
}

static void resume(void)
{
	say("=\t%d", is_suspended ? wake_all() : -EINVAL);
}

static void save_context(void)
{
	say("=\t%d", clk_save_context());
}

static struct device_node *next_board_node(void)
{
	struct device_node *node = of_find_node_by_path(next_word());

	/* The board's own nodes are never freed. */
	of_node_put(node);
	return node;
}

static int unbind_node(struct device_node *node)
{
	struct device *device;

	for_each_bound_device(device) {
		if (!node || device->of_node != node)
			continue;
		if (device->driver->suppress_bind_attrs)
			return -EPERM;
		if (is_suspended || unbound_count == DEVICES)
			return -EBUSY;
		unbound[unbound_count++] = (struct bound_device){ device, device->driver };
		remember_clock_names();
		device_release_driver(device);
		find_clocks_again();
		return 0;
	}
	return -ENODEV;
}

static int bind_node(struct device_node *node)
{
	int at = unbound_count, err;

	while (at--) {
		if (unbound[at].device->of_node != node)
			continue;
		if (unbound[at].device->driver)
			return -EBUSY;
		err = device_driver_attach(unbound[at].driver, unbound[at].device);
		wait_for_device_probe();
		find_clocks_again();
		return err;
	}
	return -ENODEV;
}

static void unbind(void)
{
	say("=\t%d", unbind_node(next_board_node()));
}

static void bind(void)
{
	say("=\t%d", bind_node(next_board_node()));
}

const struct command lifecycle_commands[] = {
	{ "suspend", suspend },
	{ "resume", resume },
	{ "clk_save_context", save_context },
	{ "clk_restore_context", clk_restore_context },
	{ "unbind", unbind },
	{ "bind", bind },
	{}
};
