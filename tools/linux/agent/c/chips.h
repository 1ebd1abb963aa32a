/* SPDX-License-Identifier: GPL-2.0 */
/* Between the buses (i2c.c and spi.c) and the chips on them. */
#ifndef BOARD_CHIPS_H
#define BOARD_CHIPS_H

#include <linux/device.h>

struct chip;

struct chip_bus {
	const struct bus_type *type;
	/* Makes the device for a node. `base` is the address of the chip's first register. */
	void (*add)(struct device_node *node, u64 base);
	/* That address, for any device of this bus. */
	u64 (*base_of)(struct device *device);
};

/* Each is there only if the board has such a bus. */
extern const struct chip_bus i2c_chips __weak, spi_chips __weak;

/* Call it before each transfer. Gives an errno if that is to fail. */
int begin_transfer(void);
/* Every address on a bus answers, since some chips have several. */
struct chip *chip_at(u64 base);
/* How many bytes at the start of a message say which register is meant. */
size_t command_length(const struct chip *chip);
void write_to_chip(struct chip *chip, const u8 *bytes, size_t length);
/* Goes on from the register that the last message named. */
void read_from_chip(struct chip *chip, u8 *bytes, size_t length);

#endif
