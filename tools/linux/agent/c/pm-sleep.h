/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Comes before a driver that has code for system sleep, so that the code is
 * compiled. The base kernel is built without CONFIG_PM_SLEEP, which would make
 * every first build longer, and lifecycle.c stands in for it. The headers whose
 * structures and functions depend on the option are therefore read first.
 */
#ifndef CONFIG_PM_SLEEP

#include <linux/device.h>
#include <linux/interrupt.h>
#include <linux/pm_domain.h>
#include <linux/suspend.h>

#define CONFIG_PM_SLEEP 1

#undef SET_SYSTEM_SLEEP_PM_OPS
#undef SET_LATE_SYSTEM_SLEEP_PM_OPS
#undef SET_NOIRQ_SYSTEM_SLEEP_PM_OPS
#define SET_SYSTEM_SLEEP_PM_OPS		SYSTEM_SLEEP_PM_OPS
#define SET_LATE_SYSTEM_SLEEP_PM_OPS	LATE_SYSTEM_SLEEP_PM_OPS
#define SET_NOIRQ_SYSTEM_SLEEP_PM_OPS	NOIRQ_SYSTEM_SLEEP_PM_OPS

#endif
