// SPDX-License-Identifier: GPL-2.0
/* The nodes whose drivers talk to a firmware, the state of its clocks, and the messages that it is sent. */
#include <linux/of_platform.h>
#include <linux/platform_device.h>
#include <linux/slab.h>

#include "board.h"
#include "firmware.h"
#include "registers.h"

#define MOST_NAMES 1024

static LIST_HEAD(firmwares);

struct firmware_node *next_firmware(const char *kind, struct firmware_node *after)
{
	struct firmware_node *firmware = list_prepare_entry(after, &firmwares, link);

	list_for_each_entry_continue(firmware, &firmwares, link)
		if (!strcmp(firmware->kind, kind))
			return firmware;
	return NULL;
}

int send_message(const char *format, ...)
{
	char text[200];
	va_list args;

	if (should_fail_step("message"))
		return -EIO;
	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	if (!quiet)
		say("message\t%s", as_field(text));
	return 0;
}

static u64 address_of(const struct firmware_node *firmware, u32 clock, enum field field)
{
	return firmware->base + clock * UNIT_SIZE % BUS_SIZE + field * 4;
}

int ask_firmware(const struct firmware_node *firmware, u32 clock, enum field field, u32 *value)
{
	if (should_fail_step("message"))
		return -EIO;
	*value = read_register(address_of(firmware, clock, field), ACCESSOR);
	return 0;
}

void set_field(const struct firmware_node *firmware, u32 clock, enum field field, u32 value)
{
	write_register(address_of(firmware, clock, field), value, ~0U, ACCESSOR);
}

u32 field_of(const struct firmware_node *firmware, u32 clock, enum field field)
{
	return stored_register(address_of(firmware, clock, field));
}

int set_state(const struct firmware_node *firmware, u32 clock, bool on, int sent)
{
	if (!sent)
		set_field(firmware, clock, ENABLED, on);
	return sent;
}

u32 set_rate_field(const struct firmware_node *firmware, u32 clock, u64 rate)
{
	rate = max_t(u64, rate, field_of(firmware, clock, MIN_RATE));
	rate = min_t(u64, rate, field_of(firmware, clock, MAX_RATE));
	set_field(firmware, clock, RATE, rate);
	return rate;
}

/*
 * A firmware is there before the rest of the board, whose drivers count on its
 * clocks. Some of its own find it in their parent's data. SCMI has its own bus.
 */
static int __init add_devices(void)
{
	struct firmware_node *firmware;
	struct platform_device *parent;

	list_for_each_entry(firmware, &firmwares, link) {
		if (!strcmp(firmware->kind, "scmi"))
			continue;
		parent = platform_device_register_simple("simulated-firmware", PLATFORM_DEVID_AUTO, NULL, 0);
		if (IS_ERR(parent))
			return PTR_ERR(parent);
		platform_set_drvdata(parent, firmware);
		of_platform_device_create(firmware->node, NULL, &parent->dev);
	}
	return 0;
}
arch_initcall(add_devices);

/* NODE KIND BASE NAME... */
static void want_firmware(void)
{
	struct firmware_node *firmware = kzalloc(sizeof(*firmware), GFP_KERNEL);

	firmware->node = of_find_node_by_path(next_word());
	firmware->kind = kstrdup(next_word(), GFP_KERNEL);
	firmware->base = next_number();
	firmware->names = kcalloc(MOST_NAMES, sizeof(*firmware->names), GFP_KERNEL);
	while (has_more_words() && firmware->name_count < MOST_NAMES)
		firmware->names[firmware->name_count++] = kstrdup(next_word(), GFP_KERNEL);
	list_add_tail(&firmware->link, &firmwares);
}

const struct command firmware_commands[] = {
	{ "firmware", want_firmware },
	{}
};
