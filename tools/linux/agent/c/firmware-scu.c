// SPDX-License-Identifier: GPL-2.0
/* The system controller of i.MX8. A clock goes by its resource and its number there, and so does a control. */
#include <dt-bindings/firmware/imx/rsrc.h>
#include <linux/arm-smccc.h>
#include <linux/firmware/imx/sci.h>

#include "board.h"
#include "firmware.h"

#define CLOCK(resource, clock)		((resource) * 100 + (clock) % 10)
#define CONTROL(resource, control)	((resource) * 100 + 10 + (control) % 90)

/* The secure monitor's service for the processors' rates. */
#define CPUFREQ 0xc2000001

struct clock_request {
	u16 resource;
	u8 clock, value;
};

static const struct firmware_node *controller(void)
{
	return next_firmware("scu", NULL);
}

int imx_scu_get_handle(struct imx_sc_ipc **handle)
{
	if (should_fail_step("message"))
		return -EPROBE_DEFER;
	*handle = (void *)controller();
	return 0;
}

static int set_rate(const u32 *words)
{
	const struct clock_request *request = (void *)&words[1];
	int err = send_message("SET_CLOCK_RATE(%u,%u,%u)", request->resource, request->clock, words[0]);

	if (!err)
		set_rate_field(controller(), CLOCK(request->resource, request->clock), words[0]);
	return err;
}

/* An answer takes the place of its request. */
int imx_scu_call_rpc(struct imx_sc_ipc *handle, void *message, bool has_answer)
{
	const struct imx_sc_rpc_msg *header = message;
	u32 *words = message + sizeof(*header);
	struct clock_request asked = *(struct clock_request *)words;
	u32 clock = CLOCK(asked.resource, asked.clock);
	int err;

	board_might_sleep();
	switch (header->svc == IMX_SC_RPC_SVC_PM ? header->func : 0) {
	case IMX_SC_PM_FUNC_GET_CLOCK_RATE:
		return ask_firmware(controller(), clock, RATE, words);
	case IMX_SC_PM_FUNC_GET_CLOCK_PARENT:
		return ask_firmware(controller(), clock, PARENT, words);
	case IMX_SC_PM_FUNC_SET_CLOCK_RATE:
		return set_rate(words);
	case IMX_SC_PM_FUNC_SET_CLOCK_PARENT:
		err = send_message("SET_CLOCK_PARENT(%u,%u,%u)", asked.resource, asked.clock, asked.value);
		if (!err)
			set_field(controller(), clock, PARENT, asked.value);
		return err;
	case IMX_SC_PM_FUNC_CLOCK_ENABLE:
		return set_state(controller(), clock, asked.value,
				 send_message("CLOCK_ENABLE(%u,%u,%u)", asked.resource, asked.clock, asked.value));
	default:
		return send_message("rpc(%u,%u,%#x)", header->svc, header->func, words[0]) ?: -EINVAL;
	}
}

int imx_sc_misc_set_control(struct imx_sc_ipc *handle, u32 resource, u8 control, u32 value)
{
	int err = send_message("SET_CONTROL(%u,%u,%u)", resource, control, value);

	if (!err)
		set_field(controller(), CONTROL(resource, control), MODE, value);
	return err;
}

int imx_sc_misc_get_control(struct imx_sc_ipc *handle, u32 resource, u8 control, u32 *value)
{
	return ask_firmware(controller(), CONTROL(resource, control), MODE, value);
}

bool imx_sc_rm_is_resource_owned(struct imx_sc_ipc *handle, u16 resource)
{
	return true;
}

void __arm_smccc_smc(unsigned long service, unsigned long call, unsigned long cluster, unsigned long rate,
		     unsigned long a4, unsigned long a5, unsigned long a6, unsigned long a7,
		     struct arm_smccc_res *result, struct arm_smccc_quirk *quirk)
{
	*result = (struct arm_smccc_res){ send_message("smc(%#lx,%lu,%lu,%lu)", service, call, cluster, rate) };
	if (result->a0 || service != CPUFREQ)
		return;
	set_rate_field(controller(), CLOCK(cluster ? IMX_SC_R_A72 : IMX_SC_R_A53, IMX_SC_PM_CLK_CPU), rate);
	if (!cluster)
		set_rate_field(controller(), CLOCK(IMX_SC_R_A35, IMX_SC_PM_CLK_CPU), rate);
}
