// SPDX-License-Identifier: GPL-2.0
/*
 * Qualcomm's three power managers: RPMh, and the RPM over SMD or shared memory.
 * They take votes and are never asked, so they keep nothing.
 */
#include <linux/ctype.h>
#include <linux/device.h>
#include <linux/mfd/qcom_rpm.h>
#include <linux/soc/qcom/smd-rpm.h>
#include <soc/qcom/cmd-db.h>
#include <soc/qcom/rpmh.h>

#include "board.h"
#include "firmware.h"

#define RESOURCES	128
#define FIRST_ADDRESS	0x30000
#define RESOURCE_SIZE	0x100

static char resources[RESOURCES][16];

/* The command database has whatever it is asked for. */
u32 cmd_db_read_addr(const char *name)
{
	int at = 0;

	while (at < RESOURCES && resources[at][0] && strncmp(resources[at], name, sizeof(resources[0]) - 1))
		at++;
	if (at == RESOURCES || should_fail_step("message"))
		return 0;
	strscpy(resources[at], name, sizeof(resources[0]));
	return FIRST_ADDRESS + at * RESOURCE_SIZE;
}

/* A bus clock manager, whose name is in capitals, says how many kHz a vote is worth. */
const void *cmd_db_read_aux_data(const char *name, size_t *length)
{
	static const u32 manager[2] = { 40 };

	if (should_fail_step("message"))
		return ERR_PTR(-EIO);
	if (length)
		*length = isupper(*name) ? sizeof(manager) : 0;
	return manager;
}

int cmd_db_ready(void)
{
	return 0;
}

static int send_commands(const char *call, enum rpmh_state state, const struct tcs_cmd *command, u32 count)
{
	const char *set = state == RPMH_SLEEP_STATE ? "sleep" : state == RPMH_WAKE_ONLY_STATE ? "wake" : "active";
	int err = 0;

	for (; count-- && !err; command++) {
		u32 at = (command->addr - FIRST_ADDRESS) / RESOURCE_SIZE;

		if (at < RESOURCES && resources[at][0])
			err = send_message("%s(%s,%s+%u,%#x)", call, set, resources[at],
					   command->addr % RESOURCE_SIZE, command->data);
		else
			err = send_message("%s(%s,%#x,%#x)", call, set, command->addr, command->data);
	}
	return err;
}

int rpmh_write(const struct device *device, enum rpmh_state state, const struct tcs_cmd *commands, u32 count)
{
	board_might_sleep();
	return send_commands("rpmh_write", state, commands, count);
}

int rpmh_write_async(const struct device *device, enum rpmh_state state, const struct tcs_cmd *commands, u32 count)
{
	return send_commands("rpmh_write_async", state, commands, count);
}

/* Most types and keys are four letters. */
static const char *as_letters(u32 code, char text[static 11])
{
	int at;

	memset(text, 0, 11);
	for (at = 0; at < 4 && isalnum((u8)(code >> 8 * at)); at++)
		text[at] = code >> 8 * at;
	if (!at || (at < 4 && code >> 8 * at))
		snprintf(text, 11, "%#x", code);
	return text;
}

int qcom_rpm_smd_write(struct qcom_smd_rpm *rpm, int state, u32 type, u32 id, void *request, size_t length)
{
	const struct { u32 key, length, value; } *pair = request;
	char type_text[11], key_text[11];
	int err = length % sizeof(*pair) ? -EINVAL : 0;

	board_might_sleep();
	for (; length && !err; length -= sizeof(*pair), pair++)
		err = send_message("rpm_write(%s,%s:%u,%s=%u)", state == QCOM_SMD_RPM_ACTIVE_STATE ? "active" : "sleep",
				   as_letters(type, type_text), id, as_letters(pair->key, key_text), pair->value);
	return err;
}

int qcom_rpm_write(struct qcom_rpm *rpm, int state, int resource, u32 *values, size_t count)
{
	int err = 0;

	board_might_sleep();
	while (count-- && !err)
		err = send_message("rpm_write(%s,%d,%u)", state == QCOM_RPM_ACTIVE_STATE ? "active" : "sleep",
				   resource, *values++);
	return err;
}
