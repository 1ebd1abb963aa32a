/* SPDX-License-Identifier: GPL-2.0 */
/*
 * All that differs between releases of Linux, for the C that kunit-ts builds
 * into a kernel. For a release that this gets wrong, self-test.c fails.
 */
#ifndef KUNIT_TS_COMPAT_H
#define KUNIT_TS_COMPAT_H

#include <linux/of.h>
#include <linux/property.h>
#include <linux/reset-controller.h>
#include <linux/sched.h>
#include <linux/syscore_ops.h>
#include <linux/version.h>

#if __has_include(<linux/hex.h>)
#include <linux/hex.h>
#endif

#define SINCE(major, minor) (LINUX_VERSION_CODE >= KERNEL_VERSION(major, minor, 0))

/* Four of the clock core's trace points once had other names. */
#ifdef _TRACE_CLK_H
#define trace_clk_enable_rcuidle		trace_clk_enable
#define trace_clk_disable_rcuidle		trace_clk_disable
#define trace_clk_enable_complete_rcuidle	trace_clk_enable_complete
#define trace_clk_disable_complete_rcuidle	trace_clk_disable_complete
#endif

#if __has_include(<kunit/attributes.h>)
#include <kunit/test.h>
#include <kunit/attributes.h>
#define print_attributes(of, is_case) kunit_print_attr(of, is_case, 0)
#else
#define print_attributes(of, is_case) do { } while (0)
#endif

/* Whether the allocator calls should_failslab(). */
#define HAS_FAILSLAB_HOOK (IS_ENABLED(CONFIG_FAILSLAB) || !SINCE(6, 11))

/* What pm_runtime_put() would return, if it has come to return nothing. */
#if SINCE(7, 0)
#define pm_runtime_put_result(dev) __pm_runtime_idle(dev, RPM_GET_PUT | RPM_ASYNC)
#else
#define pm_runtime_put_result(dev) pm_runtime_put(dev)
#endif

#if SINCE(6, 6)
#define apply_overlay(blob, size, id) of_overlay_fdt_apply(blob, size, id, NULL)
#else
#define apply_overlay(blob, size, id) of_overlay_fdt_apply(blob, size, id)
#endif

/* Syscore ops have come to have data of their own, in stable releases too, so board/kernel/system-sleep.ts looks. */
#ifdef HAS_SYSCORE_DATA
#define WRAP_SYSCORE(function)		__wrap_##function
#define syscore_t			struct syscore
#define syscore_ops_of(syscore)		((syscore)->ops)
#define call_syscore(syscore, op)	((syscore)->ops->op((syscore)->data))
#else
#define WRAP_SYSCORE(function)		__wrap_##function##_ops
#define syscore_t			struct syscore_ops
#define syscore_ops_of(syscore)		(syscore)
#define call_syscore(syscore, op)	((syscore)->op())
#endif

/* The member of an I2C driver for a probe that takes only the client. */
#if SINCE(6, 3)
#define I2C_PROBE probe
#else
#define I2C_PROBE probe_new
#endif

#if !SINCE(6, 4)
#define of_alias_from_compatible of_modalias_node
#endif

#define HAS_IRQ_DOMAIN_INFO SINCE(6, 11)

/* An SPI device came to have several chip selects. */
#if SINCE(6, 8)
#define chip_select_of(spi)	spi_get_chipselect(spi, 0)
#define select_chip(spi, select)						\
do {										\
	memset((spi)->chip_select, 0xff, sizeof((spi)->chip_select));		\
	spi_set_chipselect(spi, 0, select);					\
	(spi)->cs_index_mask = BIT(0);						\
} while (0)
#else
#define chip_select_of(spi)		((spi)->chip_select)
#define select_chip(spi, select)	((spi)->chip_select = (select))
#endif

/* The running task, even if its stack has overflowed and ruined what `current` goes by. */
#ifdef CONFIG_THREAD_INFO_IN_TASK
#define running_task()		current
#define repair_current(own)	do { } while (0)
#else
#include <as-layout.h>
#define running_task()		((struct task_struct *)cpu_tasks[0].task)
#define repair_current(own)	(current_thread_info()->task = (own))
#endif

/* A reset controller may have a firmware node, and a function for that, in place of the devicetree's. */
static inline struct device_node *reset_node(struct reset_controller_dev *controller)
{
#if SINCE(7, 1)
	return to_of_node(controller->fwnode);
#else
	return controller->of_node;
#endif
}

static inline int translate_reset(struct reset_controller_dev *controller, u32 cell)
{
	struct of_phandle_args asked = { reset_node(controller), 1, { cell } };

#if SINCE(7, 1)
	struct fwnode_reference_args reference = { controller->fwnode, 1, { cell } };

	if (!controller->of_xlate)
		return controller->fwnode_reset_n_cells == 1 ?
		       controller->fwnode_xlate(controller, &reference) : -ENODEV;
#endif
	return controller->of_reset_n_cells == 1 ? controller->of_xlate(controller, &asked) : -ENODEV;
}

#endif
