/* SPDX-License-Identifier: GPL-2.0 */
/* What the firmwares share. Each firmware-*.c takes the place of the kernel's client for one of them. */
#ifndef BOARD_FIRMWARE_H
#define BOARD_FIRMWARE_H

#include <linux/list.h>
#include <linux/of.h>

/* What a firmware keeps for each clock. Each is a register, so a test can set it. suites/board/addresses.ts agrees. */
enum field { RATE, MIN_RATE, MAX_RATE, ENABLED, PARENT, DUTY, LEVEL, DIVIDER, MODE, FRACTION };

struct firmware_node {
	struct list_head link;
	const char *kind;
	/* The provider's. */
	struct device_node *node;
	u64 base;
	/* Of its clocks, by number, if they are the firmware's to name. */
	const char **names;
	int name_count;
};

/* The next of a kind, or the first after NULL. */
struct firmware_node *next_firmware(const char *kind, struct firmware_node *after);

/* A message that asks for a change, and so is told. Gives an errno if it is to fail. */
__printf(1, 2) int send_message(const char *format, ...);
/* One that only asks is not told, as a read is not. */
int ask_firmware(const struct firmware_node *firmware, u32 clock, enum field field, u32 *value);
void set_field(const struct firmware_node *firmware, u32 clock, enum field field, u32 value);
/* What the firmware itself knows, with no message. */
u32 field_of(const struct firmware_node *firmware, u32 clock, enum field field);
/* Unless `sent`, which is what came of the message, is an errno. Returns that. */
int set_state(const struct firmware_node *firmware, u32 clock, bool on, int sent);
/* As near as the clock's range allows, which is the result. */
u32 set_rate_field(const struct firmware_node *firmware, u32 clock, u64 rate);

#endif
