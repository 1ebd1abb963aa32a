// SPDX-License-Identifier: GPL-2.0
/* SCPI's clocks, and its DVFS domains, each of which runs at one of a few levels. */
#include <linux/scpi_protocol.h>

#include "board.h"
#include "firmware.h"

#define LEVELS 4

/* A driver that reads beyond the last level finds a rate that is not zero, as it may on a board. */
static struct scpi_opp levels[256] = {
	{ 500000000, 800 }, { 750000000, 850 }, { 1000000000, 900 }, { 1250000000, 1000 },
	[LEVELS ... 255] = { 0x5a5a5a5a, 0x5a5a5a5a },
};

static const struct firmware_node *scpi(void)
{
	return next_firmware("scpi", NULL);
}

static int get_range(u16 clock, unsigned long *least, unsigned long *most)
{
	u32 from, to;
	int err = ask_firmware(scpi(), clock, MIN_RATE, &from) ?: ask_firmware(scpi(), clock, MAX_RATE, &to);

	if (err)
		return err;
	*least = from;
	*most = to;
	return 0;
}

static unsigned long get_rate(u16 clock)
{
	u32 rate;

	return ask_firmware(scpi(), clock, RATE, &rate) ? 0 : rate;
}

static int set_rate(u16 clock, unsigned long rate)
{
	int err = send_message("SET_CLOCK_VALUE(%u,%lu)", clock, rate);

	if (!err)
		set_rate_field(scpi(), clock, rate);
	return err;
}

static int get_level(u8 domain)
{
	u32 level;

	return ask_firmware(scpi(), domain, LEVEL, &level) ?: (u8)level;
}

static int set_level(u8 domain, u8 level)
{
	int err = send_message("SET_DVFS(%u,%u)", domain, level);

	if (err || level >= LEVELS)
		return err ?: -EINVAL;
	set_field(scpi(), domain, LEVEL, level);
	return 0;
}

static struct scpi_dvfs_info *get_levels(u8 domain)
{
	static struct scpi_dvfs_info info = { .count = LEVELS, .latency = 200000, .opps = levels };

	return should_fail_step("message") ? ERR_PTR(-EIO) : &info;
}

struct scpi_ops *get_scpi_ops(void)
{
	static struct scpi_ops ops = {
		.clk_get_range = get_range,
		.clk_get_val = get_rate,
		.clk_set_val = set_rate,
		.dvfs_get_idx = get_level,
		.dvfs_set_idx = set_level,
		.dvfs_get_info = get_levels,
	};

	return &ops;
}
