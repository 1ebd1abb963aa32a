// SPDX-License-Identifier: GPL-2.0
/* A controller for each SPI bus that has a chip to run, below the tree's own SPI core. */
#include <linux/of.h>
#include <linux/platform_device.h>
#include <linux/spi/spi.h>

#include "board.h"
#include "chips.h"
#include "compat.h"
#include "registers.h"

#define LONGEST_MESSAGE	4096
#define CHIP_SELECTS	255

static u64 base_of(struct device *device)
{
	struct spi_device *spi = to_spi_device(device);

	return *(u64 *)spi_controller_get_devdata(spi->controller) + chip_select_of(spi) * UNIT_SIZE;
}

/* A message is a read if its driver listens to any byte after the command. */
static int exchange(struct chip *chip, struct spi_message *message)
{
	static u8 bytes[LONGEST_MESSAGE];
	size_t command = command_length(chip), length = 0;
	struct spi_transfer *part;
	bool is_read = false;

	list_for_each_entry(part, &message->transfers, transfer_list) {
		if (part->len > sizeof(bytes) - length)
			return -EMSGSIZE;
		if (part->tx_buf)
			memcpy(bytes + length, part->tx_buf, part->len);
		else
			memset(bytes + length, 0, part->len);
		length += part->len;
		is_read |= part->rx_buf && length > command;
	}
	write_to_chip(chip, bytes, is_read ? command : length);
	memset(bytes, 0, length);
	if (is_read)
		read_from_chip(chip, bytes + command, length - command);

	message->actual_length = 0;
	list_for_each_entry(part, &message->transfers, transfer_list) {
		if (part->rx_buf)
			memcpy(part->rx_buf, bytes + message->actual_length, part->len);
		message->actual_length += part->len;
	}
	return 0;
}

/* With no queue, all of it happens in the driver's own task, and so on its stack. */
static int transfer(struct spi_device *spi, struct spi_message *message)
{
	message->status = begin_transfer() ?: exchange(chip_at(base_of(&spi->dev)), message);
	if (message->complete)
		message->complete(message->context);
	return 0;
}

/* It has no node, or the core would make a device for every chip on the bus. */
static struct spi_controller *controller_for(u64 base)
{
	static struct spi_controller *controllers[BUSES];
	struct spi_controller *controller = controllers[BUS_NUMBER(base)];

	if (controller)
		return controller;
	controller = __spi_alloc_controller(&platform_bus, sizeof(base), false);
	*(u64 *)spi_controller_get_devdata(controller) = base & ~(BUS_SIZE - 1);
	controller->bus_num = BUS_NUMBER(base);
	controller->num_chipselect = CHIP_SELECTS;
	controller->mode_bits = SPI_MODE_X_MASK | SPI_CS_HIGH | SPI_LSB_FIRST | SPI_3WIRE;
	controller->transfer = transfer;
	if (spi_register_controller(controller))
		die("crash", "the agent cannot register an SPI controller");
	return controllers[BUS_NUMBER(base)] = controller;
}

static u32 mode_of(struct device_node *node)
{
	return (of_property_read_bool(node, "spi-cpha") ? SPI_CPHA : 0) |
	       (of_property_read_bool(node, "spi-cpol") ? SPI_CPOL : 0) |
	       (of_property_read_bool(node, "spi-3wire") ? SPI_3WIRE : 0);
}

static void add_device(struct device_node *node, u64 base)
{
	struct spi_device *spi = spi_alloc_device(controller_for(base));

	of_alias_from_compatible(node, spi->modalias, sizeof(spi->modalias));
	of_property_read_u32(node, "spi-max-frequency", &spi->max_speed_hz);
	spi->mode = mode_of(node);
	select_chip(spi, UNIT_NUMBER(base));
	device_set_node(&spi->dev, of_fwnode_handle(node));
	if (spi_add_device(spi))
		spi_dev_put(spi);
}

const struct chip_bus spi_chips = { &spi_bus_type, add_device, base_of };

static int probe_device(struct spi_device *spi)
{
	spi->irq = spare_interrupt();
	return probe_and_tell(&spi->dev, spi);
}

typeof(__spi_register_driver) __real___spi_register_driver, __wrap___spi_register_driver;

int __wrap___spi_register_driver(struct module *owner, struct spi_driver *driver)
{
	if (watch_probe(&driver->driver, driver->probe))
		driver->probe = probe_device;
	return __real___spi_register_driver(owner, driver);
}

static int __init watch_spi(void)
{
	return watch_bus(&spi_bus_type);
}
arch_initcall(watch_spi);
