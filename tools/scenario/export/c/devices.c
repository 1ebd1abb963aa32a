// SPDX-License-Identifier: GPL-2.0
/* Devices that clocks are registered with, and that consumers ask through. */
#include <linux/device.h>
#include <linux/slab.h>

static void free_device(struct device *dev)
{
	kfree(dev);
}

KUNIT_DEFINE_ACTION_WRAPPER(put_device_action, put_device, struct device *);

/* It is never added to a bus, so no driver probes it and applies its assigned-clocks. */
static struct device *new_device(struct kunit *test, const char *name,
				 struct device_node *np, struct device *parent)
{
	struct device *dev = kzalloc(sizeof(*dev), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, dev);
	device_initialize(dev);
	dev->release = free_device;
	dev->of_node = np;
	dev->parent = parent;
	after_the_clks(test, put_device_action, dev);

	return dev_set_name(dev, NAME_PREFIX "%s", name) ? NULL : dev;
}
