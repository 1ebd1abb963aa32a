// SPDX-License-Identifier: GPL-2.0
/* An adapter for each I2C bus that has a chip to run, below the tree's own I2C core. */
#include <linux/i2c.h>
#include <linux/of.h>
#include <linux/slab.h>

#include "board.h"
#include "chips.h"
#include "compat.h"
#include "registers.h"

struct simulated_adapter {
	struct i2c_adapter adapter;
	struct mutex lock;
	u64 base;
};

#define simulated(of) container_of(of, struct simulated_adapter, adapter)

static u64 base_at(struct i2c_adapter *adapter, u16 address)
{
	return simulated(adapter)->base + address * UNIT_SIZE;
}

static int transfer(struct i2c_adapter *adapter, struct i2c_msg *messages, int count)
{
	struct i2c_msg *message;

	if (begin_transfer())
		return -EIO;
	for (message = messages; message < messages + count; message++) {
		struct chip *chip = chip_at(base_at(adapter, message->addr));

		if (message->flags & I2C_M_RD)
			read_from_chip(chip, message->buf, message->len);
		else
			write_to_chip(chip, message->buf, message->len);
	}
	return count;
}

static u32 functionality(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
}

static const struct i2c_algorithm algorithm = {
	.master_xfer = transfer,
	.functionality = functionality,
};

/* The core's own lock is an rt_mutex, and the base kernel has none. */
void __weak __rt_mutex_init(struct rt_mutex *lock, const char *name, struct lock_class_key *key)
{
}

static void lock_bus(struct i2c_adapter *adapter, unsigned int flags)
{
	mutex_lock(&simulated(adapter)->lock);
}

static int trylock_bus(struct i2c_adapter *adapter, unsigned int flags)
{
	return mutex_trylock(&simulated(adapter)->lock);
}

static void unlock_bus(struct i2c_adapter *adapter, unsigned int flags)
{
	mutex_unlock(&simulated(adapter)->lock);
}

static const struct i2c_lock_operations lock_ops = {
	.lock_bus = lock_bus,
	.trylock_bus = trylock_bus,
	.unlock_bus = unlock_bus,
};

/* It has no node, or the core would make a device for every chip on the bus. */
static struct i2c_adapter *adapter_for(u64 base)
{
	struct i2c_adapter *known = i2c_get_adapter(BUS_NUMBER(base));
	struct simulated_adapter *new;

	if (known)
		return known;
	new = kzalloc(sizeof(*new), GFP_KERNEL);
	new->base = base & ~(BUS_SIZE - 1);
	mutex_init(&new->lock);
	new->adapter.nr = BUS_NUMBER(base);
	new->adapter.algo = &algorithm;
	new->adapter.lock_ops = &lock_ops;
	strscpy(new->adapter.name, "simulated", sizeof(new->adapter.name));
	if (i2c_add_numbered_adapter(&new->adapter))
		die("crash", "the agent cannot register an I2C adapter");
	return &new->adapter;
}

static void add_client(struct device_node *node, u64 base)
{
	struct i2c_adapter *adapter = adapter_for(base);
	struct i2c_board_info info;

	if (of_i2c_get_board_info(&adapter->dev, node, &info))
		return;
	info.irq = spare_interrupt();
	info.flags &= ~I2C_CLIENT_WAKE;
	i2c_new_client_device(adapter, &info);
}

static u64 base_of(struct device *device)
{
	struct i2c_client *client = to_i2c_client(device);

	return base_at(client->adapter, client->addr);
}

const struct chip_bus i2c_chips = { &i2c_bus_type, add_client, base_of };

static int probe_client(struct i2c_client *client)
{
	return probe_and_tell(&client->dev, client);
}

typeof(i2c_register_driver) __real_i2c_register_driver, __wrap_i2c_register_driver;

int __wrap_i2c_register_driver(struct module *owner, struct i2c_driver *driver)
{
	if (watch_probe(&driver->driver, driver->I2C_PROBE))
		driver->I2C_PROBE = probe_client;
	return __real_i2c_register_driver(owner, driver);
}

static int __init watch_i2c(void)
{
	return watch_bus(&i2c_bus_type);
}
arch_initcall(watch_i2c);
