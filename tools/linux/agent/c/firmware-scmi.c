// SPDX-License-Identifier: GPL-2.0
/*
 * SCMI's clock protocol. After the clocks that the board uses come three that
 * show the driver the rest of the protocol: a mux, and its two inputs, of which
 * one has a list of rates and the other may not be touched. The clocks with an
 * even number switch fast enough to be atomic.
 */
#include <linux/scmi_protocol.h>
#include <linux/slab.h>

#include "board.h"
#include "firmware.h"
#include "registers.h"

#define ATOMIC_THRESHOLD_US 10

enum extra_clock { MUX, LISTED, LOCKED, EXTRA_CLOCKS };

struct scmi_protocol_handle {
	struct scmi_device device;
	struct scmi_handle handle;
	const struct firmware_node *firmware;
	u32 inputs[2];
	struct scmi_clock_info clocks[];
};

static const char *const extra_names[] = { "mux", "listed", "locked" };

static int count_get(const struct scmi_protocol_handle *ph)
{
	return ph->firmware->name_count + EXTRA_CLOCKS;
}

static const struct scmi_clock_info *info_get(const struct scmi_protocol_handle *ph, u32 id)
{
	return id < count_get(ph) && ph->clocks[id].name[0] ? &ph->clocks[id] : NULL;
}

static int ask(const struct scmi_protocol_handle *ph, u32 id, enum field field, u32 *value)
{
	return info_get(ph, id) ? ask_firmware(ph->firmware, id, field, value) : -EINVAL;
}

/* `sent` is what came of the message. */
static int verdict(const struct scmi_protocol_handle *ph, u32 id, int sent)
{
	if (sent || !info_get(ph, id))
		return sent ?: -EINVAL;
	return id == ph->firmware->name_count + LOCKED ? -EACCES : 0;
}

static int set(const struct scmi_protocol_handle *ph, u32 id, enum field field, u32 value, int sent)
{
	int err = verdict(ph, id, sent);

	if (!err)
		set_field(ph->firmware, id, field, value);
	return err;
}

static int rate_get(const struct scmi_protocol_handle *ph, u32 id, u64 *rate)
{
	u32 value;
	int err = ask(ph, id, RATE, &value);

	if (!err)
		*rate = value;
	return err;
}

static int rate_set(const struct scmi_protocol_handle *ph, u32 id, u64 rate)
{
	int err = verdict(ph, id, send_message("CLOCK_RATE_SET(%u,%llu)", id, rate));

	if (!err)
		set_rate_field(ph->firmware, id, rate);
	return err;
}

static int enable(const struct scmi_protocol_handle *ph, u32 id, bool atomic)
{
	return set(ph, id, ENABLED, 1, send_message("CLOCK_CONFIG_SET(%u,on%s)", id, atomic ? ",atomic" : ""));
}

static int disable(const struct scmi_protocol_handle *ph, u32 id, bool atomic)
{
	return set(ph, id, ENABLED, 0, send_message("CLOCK_CONFIG_SET(%u,off%s)", id, atomic ? ",atomic" : ""));
}

static int state_get(const struct scmi_protocol_handle *ph, u32 id, bool *enabled, bool atomic)
{
	u32 value;
	int err = ask(ph, id, ENABLED, &value);

	if (!err)
		*enabled = value & 1;
	return err;
}

/* The answer is a clock's number, though it is set by its place among the inputs. */
static int parent_get(const struct scmi_protocol_handle *ph, u32 id, u32 *parent)
{
	return ask(ph, id, PARENT, parent);
}

static int parent_set(const struct scmi_protocol_handle *ph, u32 id, u32 input)
{
	if (!info_get(ph, id) || input >= ph->clocks[id].num_parents)
		return -EINVAL;
	return set(ph, id, PARENT, ph->inputs[input],
		   send_message("CLOCK_PARENT_SET(%u,%u)", id, ph->inputs[input]));
}

static int config_oem_get(const struct scmi_protocol_handle *ph, u32 id, enum scmi_clock_oem_config type,
			  u32 *value, u32 *attributes, bool atomic)
{
	return type == SCMI_CLOCK_CFG_DUTY_CYCLE ? ask(ph, id, DUTY, value) : -EOPNOTSUPP;
}

static int config_oem_set(const struct scmi_protocol_handle *ph, u32 id, enum scmi_clock_oem_config type,
			  u32 value, bool atomic)
{
	if (type != SCMI_CLOCK_CFG_DUTY_CYCLE)
		return -EOPNOTSUPP;
	return set(ph, id, DUTY, value, send_message("CLOCK_CONFIG_SET(%u,duty=%u)", id, value));
}

static const struct scmi_clk_proto_ops clock_ops = {
	.count_get = count_get,
	.info_get = info_get,
	.rate_get = rate_get,
	.rate_set = rate_set,
	.enable = enable,
	.disable = disable,
	.state_get = state_get,
	.parent_get = parent_get,
	.parent_set = parent_set,
	.config_oem_get = config_oem_get,
	.config_oem_set = config_oem_set,
};

static const void *get_protocol(struct scmi_device *device, u8 protocol, struct scmi_protocol_handle **ph)
{
	if (protocol != SCMI_PROTOCOL_CLOCK)
		return ERR_PTR(-EPROTONOSUPPORT);
	if (should_fail_step("message"))
		return ERR_PTR(-EIO);
	*ph = container_of(device, struct scmi_protocol_handle, device);
	return &clock_ops;
}

static bool is_transport_atomic(const struct scmi_handle *handle, unsigned int *threshold)
{
	if (threshold)
		*threshold = ATOMIC_THRESHOLD_US;
	return true;
}

static int probe_device(struct device *device)
{
	return probe_and_tell(device, container_of(device, struct scmi_device, dev));
}

static void remove_device(struct device *device)
{
	const struct scmi_driver *driver = container_of(device->driver, struct scmi_driver, driver);

	if (driver->remove)
		driver->remove(container_of(device, struct scmi_device, dev));
}

static struct bus_type bus = { .name = "scmi_protocol", .probe = probe_device, .remove = remove_device };

int scmi_driver_register(struct scmi_driver *driver, struct module *owner, const char *module_name)
{
	driver->driver.name = driver->name;
	driver->driver.bus = &bus;
	if (driver->id_table->protocol_id != SCMI_PROTOCOL_CLOCK || !watch_probe(&driver->driver, driver->probe))
		return -ENODEV;
	return driver_register(&driver->driver);
}

void scmi_driver_unregister(struct scmi_driver *driver)
{
	driver_unregister(&driver->driver);
}

static void describe_clock(struct scmi_protocol_handle *ph, u32 id)
{
	const struct firmware_node *firmware = ph->firmware;
	struct scmi_clock_info *clock = &ph->clocks[id];
	int extra = id - firmware->name_count;
	u32 least = 0, most = 0;

	ask_firmware(firmware, id, MIN_RATE, &least);
	ask_firmware(firmware, id, MAX_RATE, &most);
	if (extra < 0)
		strscpy(clock->name, firmware->names[id], sizeof(clock->name));
	else
		snprintf(clock->name, sizeof(clock->name), "%s_%s", dev_name(&ph->device.dev), extra_names[extra]);
	clock->enable_latency = id % 2 ? 10 * ATOMIC_THRESHOLD_US : 1;
	clock->rate_discrete = extra == LISTED;
	if (clock->rate_discrete) {
		clock->list.num_rates = 3;
		clock->list.rates[0] = least;
		clock->list.rates[1] = least / 2 + most / 2;
		clock->list.rates[2] = most;
	} else {
		clock->range.min_rate = least;
		clock->range.max_rate = most;
		clock->range.step_size = 1;
	}
	if (extra == MUX) {
		clock->extended_config = true;
		clock->num_parents = ARRAY_SIZE(ph->inputs);
		clock->parents = ph->inputs;
	}
	clock->state_ctrl_forbidden = extra == LOCKED;
	clock->rate_ctrl_forbidden = extra == LOCKED;
	clock->parent_ctrl_forbidden = extra == LOCKED;
}

static int __init add_device(const struct firmware_node *firmware, int number)
{
	struct scmi_protocol_handle *ph;
	u32 id;

	ph = kvzalloc(struct_size(ph, clocks, firmware->name_count + EXTRA_CLOCKS), GFP_KERNEL);
	ph->firmware = firmware;
	ph->inputs[0] = firmware->name_count + LISTED;
	ph->inputs[1] = firmware->name_count + LOCKED;
	ph->handle.dev = &ph->device.dev;
	ph->handle.devm_protocol_get = get_protocol;
	ph->handle.is_transport_atomic = is_transport_atomic;
	ph->device.protocol_id = SCMI_PROTOCOL_CLOCK;
	ph->device.name = "clocks";
	ph->device.handle = &ph->handle;
	ph->device.dev.bus = &bus;
	device_set_node(&ph->device.dev, of_fwnode_handle(firmware->node));
	dev_set_name(&ph->device.dev, "scmi%d", number);
	for (id = 0; id < count_get(ph); id++)
		describe_clock(ph, id);
	return device_register(&ph->device.dev);
}

static int __init add_devices(void)
{
	struct firmware_node *firmware = NULL;
	int err = bus_register(&bus) ?: watch_bus(&bus);

	while (!err && (firmware = next_firmware("scmi", firmware)))
		err = add_device(firmware, BUS_NUMBER(firmware->base));
	return err;
}
arch_initcall(add_devices);
