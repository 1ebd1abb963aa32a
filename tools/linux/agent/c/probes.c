// SPDX-License-Identifier: GPL-2.0
/* Starts the drivers, and tells when each begins on a node and how that ends. */
#include <linux/clk.h>
#include <linux/clk-provider.h>
#include <linux/of.h>
#include <linux/of_clk.h>
#include <linux/of_platform.h>
#include <linux/platform_device.h>
#include <linux/slab.h>

#include "board.h"

#define DRIVERS 512

struct watched_driver {
	struct device_driver *driver;
	int (*probe)(void *device);
};

struct wanted_device {
	struct list_head link;
	struct device_node *node;
	bool patient;
};

extern struct of_device_id __clk_of_table[];
extern initcall_t __initcall_start[], __initcall_end[];

int __real_driver_register(struct device_driver *driver);
int __wrap_driver_register(struct device_driver *driver);
void __real_device_set_deferred_probe_reason(const struct device *device, struct va_format *why);
void __wrap_device_set_deferred_probe_reason(const struct device *device, struct va_format *why);

static struct watched_driver drivers[DRIVERS];
static int driver_count;
static LIST_HEAD(wanted_devices);
static RAW_NOTIFIER_HEAD(binding_watchers);

/* A device that a driver made for itself counts as its parent's node. */
static void tell_probe(const struct device *device)
{
	const struct device *holder = device;

	while (holder && !holder->of_node)
		holder = holder->parent;
	forget_waiting();
	if (holder)
		say("probe\t%pOF\t%s", holder->of_node, as_field(dev_name(device)));
	else
		say("probe\t\t%s", as_field(dev_name(device)));
}

static bool lacks_a_clock(struct device_node *node)
{
	int index;

	for (index = 0; index < of_clk_get_parent_count(node); index++) {
		struct clk *clk = of_clk_get(node, index);

		if (clk == ERR_PTR(-EPROBE_DEFER))
			return true;
		if (!IS_ERR(clk))
			clk_put(clk);
	}
	return false;
}

/* On a board, fw_devlink holds a probe back until its suppliers are there. */
static bool must_wait(struct device_node *node)
{
	struct wanted_device *wanted;

	list_for_each_entry(wanted, &wanted_devices, link)
		if (wanted->node == node && wanted->patient)
			return lacks_a_clock(node);
	return false;
}

int probe_and_tell(struct device *device, void *argument)
{
	struct watched_driver *watched = drivers;
	int err;

	if (must_wait(device->of_node))
		return -EPROBE_DEFER;
	while (watched->driver != device->driver)
		watched++;
	say("entered\t%lx", (unsigned long)watched->probe);
	err = watched->probe(argument);
	say("returned\t%d", err);
	return err;
}

bool watch_probe(struct device_driver *driver, void *probe)
{
	if (!probe || driver_count == DRIVERS)
		return false;
	drivers[driver_count++] = (struct watched_driver){ driver, probe };
	/* The order of probes must not depend on the host. */
	driver->probe_type = PROBE_FORCE_SYNCHRONOUS;
	return true;
}

static int probe_platform_device(struct platform_device *device)
{
	return probe_and_tell(&device->dev, device);
}

int __wrap_driver_register(struct device_driver *driver)
{
	struct platform_driver *platform = to_platform_driver(driver);

	if (driver->bus == &platform_bus_type && watch_probe(driver, platform->probe))
		platform->probe = probe_platform_device;
	return __real_driver_register(driver);
}

void __wrap_device_set_deferred_probe_reason(const struct device *device, struct va_format *why)
{
	char text[200];

	snprintf(text, sizeof(text), "%pV", why);
	say("log\t%s", as_field(text));
	__real_device_set_deferred_probe_reason(device, why);
}

static int follow_binding(struct notifier_block *block, unsigned long action, void *device)
{
	observe_binding(action, device);
	if (action == BUS_NOTIFY_BIND_DRIVER)
		tell_probe(device);
	else if (action == BUS_NOTIFY_BOUND_DRIVER || action == BUS_NOTIFY_DRIVER_NOT_BOUND)
		say("probed\t%d", action == BUS_NOTIFY_BOUND_DRIVER);
	return raw_notifier_call_chain(&binding_watchers, action, device);
}

int watch_bindings(struct notifier_block *block)
{
	return raw_notifier_chain_register(&binding_watchers, block);
}

int watch_bus(const struct bus_type *bus)
{
	struct notifier_block *block = kzalloc(sizeof(*block), GFP_KERNEL);

	block->notifier_call = follow_binding;
	return bus_register_notifier((struct bus_type *)bus, block);
}

static int __init watch_platform_bus(void)
{
	return watch_bus(&platform_bus_type);
}
pure_initcall(watch_platform_bus);

static void __init start_and_tell(struct device_node *node)
{
	void (*start)(struct device_node *node) = of_match_node(__clk_of_table, node)->data;

	forget_waiting();
	say("probe\t%pOF\t", node);
	say("entered\t%lx", (unsigned long)start);
	begin_early_probe();
	start(node);
	end_early_probe();
	say("probed\t1");
}

void __init __weak before_early_providers(void)
{
}

void __init __weak after_early_providers(void)
{
}

/* On a board this comes with the timers. User-mode Linux never gets to it. */
void __init start_early_providers(void)
{
	struct of_device_id *table;
	int count = 0;

	while (__clk_of_table[count].compatible[0])
		count++;
	table = kmemdup(__clk_of_table, (count + 1) * sizeof(*table), GFP_KERNEL);
	while (count--)
		table[count].data = start_and_tell;
	before_early_providers();
	of_clk_init(table);
	after_early_providers();
	kfree(table);
}

/* NODE [PATIENT] */
static void want_device(void)
{
	struct wanted_device *wanted = kzalloc(sizeof(*wanted), GFP_KERNEL);

	wanted->node = of_find_node_by_path(next_word());
	wanted->patient = next_number();
	list_add_tail(&wanted->link, &wanted_devices);
}

static struct device *device_for(struct device_node *node)
{
	struct platform_device *device;

	if (of_node_is_root(node))
		return NULL;
	device = of_find_device_by_node(node) ?:
		 of_platform_device_create(node, NULL, device_for(node->parent));
	return device ? &device->dev : NULL;
}

/* A provider may lie behind a bus whose driver is not here to make its device. */
static int __init add_wanted_devices(void)
{
	struct wanted_device *wanted;

	list_for_each_entry(wanted, &wanted_devices, link)
		if (!of_node_check_flag(wanted->node, OF_POPULATED))
			device_for(wanted->node);
	return 0;
}
device_initcall_sync(add_wanted_devices);

static int do_nothing(void)
{
	return 0;
}

/* ADDRESS: of a function that would bring the boot down, whatever the devicetree says. */
static void __ref skip_initcall(void)
{
	unsigned long function = next_number();
	initcall_t *entry;

	for (entry = __initcall_start; entry < __initcall_end; entry++)
		if ((unsigned long)*entry == function)
			*entry = do_nothing;
}

const struct command probe_commands[] = {
	{ "skip_initcall", skip_initcall },
	{ "device", want_device },
	{}
};
