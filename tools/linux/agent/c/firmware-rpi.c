// SPDX-License-Identifier: GPL-2.0
/* The Raspberry Pi's property interface. A message about a clock is its number, a value and perhaps a flag. */
#include <soc/bcm2835/raspberrypi-firmware.h>

#include "board.h"
#include "firmware.h"

struct rpi_firmware *rpi_firmware_get(struct device_node *node)
{
	return should_fail_step("message") ? NULL : (void *)next_firmware("rpi", NULL);
}

struct rpi_firmware *devm_rpi_firmware_get(struct device *device, struct device_node *node)
{
	return rpi_firmware_get(node);
}

void rpi_firmware_put(struct rpi_firmware *handle)
{
}

/* Pairs of a parent and a clock, for as many as the tree knows and there is room for. */
static int list_clocks_in(u32 *words, size_t count)
{
	u32 id;

	if (should_fail_step("message"))
		return -EIO;
	memset(words, 0, count * sizeof(*words));
	for (id = 1; id < RPI_FIRMWARE_NUM_CLK_ID && 2 * id <= count; id++)
		words[2 * id - 1] = id;
	return 0;
}

int rpi_firmware_property(struct rpi_firmware *handle, u32 tag, void *data, size_t length)
{
	const struct firmware_node *firmware = (void *)handle;
	size_t count = length / sizeof(u32);
	u32 *words = data;
	int err;

	board_might_sleep();
	if (length % sizeof(u32) || count < 2)
		return -EINVAL;
	switch (tag) {
	case RPI_FIRMWARE_GET_CLOCKS:
		return list_clocks_in(words, count);
	case RPI_FIRMWARE_GET_CLOCK_STATE:
		return ask_firmware(firmware, words[0], ENABLED, &words[1]);
	case RPI_FIRMWARE_GET_CLOCK_RATE:
	case RPI_FIRMWARE_GET_CLOCK_MEASURED:
		return ask_firmware(firmware, words[0], RATE, &words[1]);
	case RPI_FIRMWARE_GET_MIN_CLOCK_RATE:
		return ask_firmware(firmware, words[0], MIN_RATE, &words[1]);
	case RPI_FIRMWARE_GET_MAX_CLOCK_RATE:
		return ask_firmware(firmware, words[0], MAX_RATE, &words[1]);
	case RPI_FIRMWARE_SET_CLOCK_STATE:
		err = send_message("SET_CLOCK_STATE(%u,%u)", words[0], words[1]);
		if (!err)
			set_field(firmware, words[0], ENABLED, words[1] & 1);
		return err;
	case RPI_FIRMWARE_SET_CLOCK_RATE:
		err = send_message("SET_CLOCK_RATE(%u,%u,%u)", words[0], words[1], count > 2 ? words[2] : 0);
		if (!err)
			words[1] = set_rate_field(firmware, words[0], words[1]);
		return err;
	default:
		return send_message("%#010x(%u,%u)", tag, words[0], words[1]) ?: -EINVAL;
	}
}
