// SPDX-License-Identifier: GPL-2.0
/*
 * The platform manager of ZynqMP and Versal, which describes its clock tree to
 * the driver. Each clock that the board uses is a mux, two dividers and a gate.
 * After those come two PLLs to feed them, and the board's reference for these.
 */
#include <linux/firmware/xlnx-zynqmp.h>
#include <linux/of_clk.h>

#include "board.h"
#include "firmware.h"

#define LARGEST_DIVISOR	63
#define UNCHANGED	0xffff
#define NO_MORE		0xffffffff
#define ANSWER_WORDS	3

enum extra_clock { FIRST_PLL, SECOND_PLL, REFERENCE, EXTRA_CLOCKS };

/* The protocol's numbers for the parts of a clock, and for their flags. */
enum part { MUX = 1, PLL = 2, FIRST_DIVIDER = 4, SECOND_DIVIDER = 5, GATE = 6 };
#define SETS_PARENT_RATE	BIT(8 + 2)
#define KEEPS_PARENT		BIT(8 + 7)
#define ONE_BASED		BIT(24)
#define VALID			BIT(0)
#define EXTERNAL		BIT(2)

static const struct firmware_node *manager(void)
{
	return next_firmware("zynqmp", NULL);
}

static void give_from(u32 *answer, u32 first, const u32 *words, u32 count, u32 filler)
{
	u32 at;

	for (at = 0; at < ANSWER_WORDS; at++)
		answer[1 + at] = first + at < count ? words[first + at] : filler;
}

static const char *name_of(u32 clock)
{
	int extra = clock - manager()->name_count;

	if (extra < 0)
		return manager()->names[clock];
	if (extra == REFERENCE)
		return of_clk_get_parent_name(manager()->node, 0) ?: "";
	return extra == FIRST_PLL ? "zynqmp_pll0" : extra == SECOND_PLL ? "zynqmp_pll1" : "";
}

int zynqmp_pm_query_data(struct zynqmp_pm_query_data query, u32 *answer)
{
	static const u32 pll[] = { PLL }, output[] = {
		MUX | KEEPS_PARENT, FIRST_DIVIDER | ONE_BASED, SECOND_DIVIDER | ONE_BASED | SETS_PARENT_RATE,
		GATE | SETS_PARENT_RATE,
	};
	u32 count = manager()->name_count, clock = query.arg1;
	u32 plls[] = { count + FIRST_PLL, count + SECOND_PLL }, reference = count + REFERENCE;
	bool is_pll = clock >= count;

	memset(answer, 0, (1 + ANSWER_WORDS) * sizeof(*answer));
	if (should_fail_step("message"))
		return -EIO;
	if (clock >= count + EXTRA_CLOCKS)
		return -EINVAL;
	switch (query.qid) {
	case PM_QID_CLOCK_GET_NUM_CLOCKS:
		answer[1] = count + EXTRA_CLOCKS;
		return 0;
	case PM_QID_CLOCK_GET_NAME:
		strscpy((char *)answer, name_of(clock), (1 + ANSWER_WORDS) * sizeof(*answer));
		return 0;
	case PM_QID_CLOCK_GET_ATTRIBUTES:
		answer[1] = (*name_of(clock) ? VALID : 0) | (clock == reference ? EXTERNAL : 0);
		return 0;
	case PM_QID_CLOCK_GET_TOPOLOGY:
		give_from(answer, query.arg2, is_pll ? pll : output, is_pll ? 1 : ARRAY_SIZE(output), 0);
		return 0;
	case PM_QID_CLOCK_GET_PARENTS:
		give_from(answer, query.arg2, is_pll ? &reference : plls, is_pll ? 1 : ARRAY_SIZE(plls), NO_MORE);
		return 0;
	case PM_QID_CLOCK_GET_MAX_DIVISOR:
		answer[1] = LARGEST_DIVISOR;
		return 0;
	default:
		return -EINVAL;
	}
}

static int set(const char *message, u32 clock, enum field field, u32 value)
{
	int err = send_message("%s(%u,%u)", message, clock, value);

	if (!err)
		set_field(manager(), clock, field, value);
	return err;
}

int zynqmp_pm_clock_enable(u32 clock)
{
	return set_state(manager(), clock, true, send_message("CLOCK_ENABLE(%u)", clock));
}

int zynqmp_pm_clock_disable(u32 clock)
{
	return set_state(manager(), clock, false, send_message("CLOCK_DISABLE(%u)", clock));
}

int zynqmp_pm_clock_getstate(u32 clock, u32 *state)
{
	return ask_firmware(manager(), clock, ENABLED, state);
}

/* Each half is one divider's. */
int zynqmp_pm_clock_setdivider(u32 clock, u32 divisors)
{
	u32 kept = ((divisors & 0xffff) == UNCHANGED ? 0xffff : 0) | (divisors >> 16 == UNCHANGED ? 0xffff0000 : 0);
	int err = send_message("CLOCK_SETDIVIDER(%u,%#x)", clock, divisors);

	if (!err)
		set_field(manager(), clock, DIVIDER, (field_of(manager(), clock, DIVIDER) & kept) | (divisors & ~kept));
	return err;
}

int zynqmp_pm_clock_getdivider(u32 clock, u32 *divisors)
{
	return ask_firmware(manager(), clock, DIVIDER, divisors);
}

int zynqmp_pm_clock_setparent(u32 clock, u32 input)
{
	return set("CLOCK_SETPARENT", clock, PARENT, input);
}

int zynqmp_pm_clock_getparent(u32 clock, u32 *input)
{
	return ask_firmware(manager(), clock, PARENT, input);
}

int zynqmp_pm_set_pll_frac_mode(u32 clock, u32 mode)
{
	return set("SET_PLL_FRAC_MODE", clock, MODE, mode);
}

int zynqmp_pm_get_pll_frac_mode(u32 clock, u32 *answer)
{
	return ask_firmware(manager(), clock, MODE, &answer[1]);
}

int zynqmp_pm_set_pll_frac_data(u32 clock, u32 fraction)
{
	return set("SET_PLL_FRAC_DATA", clock, FRACTION, fraction);
}

int zynqmp_pm_get_pll_frac_data(u32 clock, u32 *answer)
{
	return ask_firmware(manager(), clock, FRACTION, &answer[1]);
}
