// SPDX-License-Identifier: GPL-2.0
/* TI's system controller. A clock goes by its device and its number there, has no parents, and takes any rate in range. */
#include <linux/device.h>
#include <linux/soc/ti/ti_sci_protocol.h>

#include "board.h"
#include "firmware.h"

/* Its registers are those of this number. Few devices have so many clocks that two would share one. */
#define NUMBER(device, clock) ((device) * 100 + (clock) % 100)

static const struct firmware_node *controller(void)
{
	return next_firmware("tisci", NULL);
}

static int get_clock(const struct ti_sci_handle *handle, u32 device, u32 clock, bool spreads, bool may_change,
		     bool terminates)
{
	return set_state(controller(), NUMBER(device, clock), true,
			 send_message("SET_CLOCK_STATE(%u,%u,req%s%s%s)", device, clock, spreads ? ",ssc" : "",
				      may_change ? ",freq_change" : "", terminates ? ",input_term" : ""));
}

static int idle_clock(const struct ti_sci_handle *handle, u32 device, u32 clock)
{
	return set_state(controller(), NUMBER(device, clock), false,
			 send_message("SET_CLOCK_STATE(%u,%u,unreq)", device, clock));
}

static int put_clock(const struct ti_sci_handle *handle, u32 device, u32 clock)
{
	return set_state(controller(), NUMBER(device, clock), false,
			 send_message("SET_CLOCK_STATE(%u,%u,auto)", device, clock));
}

static int is_on(const struct ti_sci_handle *handle, u32 device, u32 clock, bool *requested, bool *running)
{
	u32 on;
	int err = ask_firmware(controller(), NUMBER(device, clock), ENABLED, &on);

	if (!err && requested)
		*requested = on & 1;
	if (!err && running)
		*running = on & 1;
	return err;
}

static int is_auto(const struct ti_sci_handle *handle, u32 device, u32 clock, bool *is_left)
{
	int err = is_on(handle, device, clock, is_left, NULL);

	if (!err)
		*is_left = !*is_left;
	return err;
}

static int count_parents(const struct ti_sci_handle *handle, u32 device, u32 clock, u32 *count)
{
	*count = 1;
	return 0;
}

static int get_parent(const struct ti_sci_handle *handle, u32 device, u32 clock, u32 *parent)
{
	*parent = clock + 1;
	return 0;
}

static int set_parent(const struct ti_sci_handle *handle, u32 device, u32 clock, u32 parent)
{
	return send_message("SET_CLOCK_PARENT(%u,%u,%u)", device, clock, parent) ?: -ENODEV;
}

static int best_rate(const struct ti_sci_handle *handle, u32 device, u32 clock, u64 least, u64 target, u64 most,
		     u64 *best)
{
	u32 from, to;
	int err = ask_firmware(controller(), NUMBER(device, clock), MIN_RATE, &from) ?:
		  ask_firmware(controller(), NUMBER(device, clock), MAX_RATE, &to);

	if (err)
		return err;
	*best = min_t(u64, max_t(u64, target, from), to);
	return *best < least || *best > most ? -ENODEV : 0;
}

static int set_rate(const struct ti_sci_handle *handle, u32 device, u32 clock, u64 least, u64 target, u64 most)
{
	int err = send_message("SET_CLOCK_FREQ(%u,%u,%llu,%llu,%llu)", device, clock, least, target, most);

	if (!err)
		set_rate_field(controller(), NUMBER(device, clock), target);
	return err;
}

static int get_rate(const struct ti_sci_handle *handle, u32 device, u32 clock, u64 *rate)
{
	u32 value;
	int err = ask_firmware(controller(), NUMBER(device, clock), RATE, &value);

	if (!err)
		*rate = value;
	return err;
}

const struct ti_sci_handle *devm_ti_sci_get_handle(struct device *device)
{
	static const struct ti_sci_handle handle = {
		.ops.clk_ops = {
			.get_clock = get_clock,
			.idle_clock = idle_clock,
			.put_clock = put_clock,
			.is_auto = is_auto,
			.is_on = is_on,
			.get_num_parents = count_parents,
			.get_parent = get_parent,
			.set_parent = set_parent,
			.get_best_match_freq = best_rate,
			.set_freq = set_rate,
			.get_freq = get_rate,
		},
	};

	return should_fail_step("message") ? ERR_PTR(-EPROBE_DEFER) : &handle;
}
