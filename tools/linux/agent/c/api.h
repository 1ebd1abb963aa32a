/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a test in TypeScript can reach. kunit-ts writes a table of calls into
 * the kernel, from tools/linux/api, and compiles it against this file.
 */
#ifndef BOARD_API_H
#define BOARD_API_H

#include <linux/clk.h>
#include <linux/clk-provider.h>
#include <linux/clk/clk-conf.h>
#include <linux/clkdev.h>
#include <linux/delay.h>
#include <linux/io.h>
#include <linux/of.h>
#include <linux/of_address.h>
#include <linux/of_device.h>
#include <linux/of_platform.h>
#include <linux/platform_device.h>
#include <linux/pm_clock.h>
#include <linux/pm_runtime.h>
#include <linux/rational.h>
#include <linux/slab.h>

#include "compat.h"

#define MOST_ARGUMENTS	16
#define CALLBACKS	32768
#define CALLBACK_SIZE	16

/* The table. A call that this tree lacks is NULL. */
extern u64 (*const api_calls[])(const u64 *arguments);
extern const unsigned long api_constants[];
extern const unsigned int api_constant_count;

/* api.c: CALLBACKS functions in a row, each of which asks the test. */
extern const char api_callbacks[];

/* mmio.c: registers that the test keeps. */
#define TEST_REGISTERS	65536
extern u32 (*read_test_register)(unsigned int number);
extern void (*write_test_register)(unsigned int number, u32 value);
void __iomem *test_registers(void);

/* inspection.c */
struct clock_state {
	const char *name, *parent;
	struct clk_hw *first_child, *next_sibling;
	struct clk *first_consumer;
	unsigned long flags, rate, req_rate, accuracy;
	unsigned long min_rate, max_rate, provider_min_rate, provider_max_rate;
	unsigned int prepare_count, enable_count, protect_count;
	struct clk_duty duty;
	int phase;
	bool orphan;
};

struct consumer_state {
	const char *dev_id, *con_id;
	struct clk *next;
	unsigned long min_rate, max_rate;
	unsigned int exclusive_count;
	bool provider;
};

struct lock_counts {
	int prepare, enable;
};

/* Called at each trace point of the clock core whose name is in traced_points, between spaces. */
extern void (*trace_listener)(const char *point, const char *clock, unsigned long first,
			      unsigned long second);
extern const char *traced_points;

/* Each answer lasts until the next. */
struct clock_state *read_clock_state(struct clk_hw *hw);
struct consumer_state *read_consumer_state(struct clk *clk);
struct clk_hw *first_top_clock(bool of_orphans);
const struct clk_ops *ops_of_clock(struct clk_hw *hw);
void replace_ops_of_clock(struct clk_hw *hw, const struct clk_ops *ops);
int sweep_unused_clocks(void);
struct lock_counts count_clock_locks(void);
void release_clock_locks(struct lock_counts kept);
#ifdef CONFIG_DEBUG_FS
char *read_clock_file(const char *name, struct clk_hw *hw);
#endif

/* nodes.c */
struct device_node *add_node(struct device_node *parent, const char *name, u32 phandle);
void set_property(struct device_node *node, const char *name, const void *value, int length);
void clear_populated(struct device_node *node);
void rescan_aliases(void);
void depopulate_board(void);

/* The kernel declares these where only its own code looks. */
extern const struct clk_ops clk_fractional_divider_ops;
void clk_fractional_divider_general_approximation(struct clk_hw *hw, unsigned long rate,
						  unsigned long *parent_rate, unsigned long *m,
						  unsigned long *n);
struct clk_hw *of_clk_get_hw(struct device_node *np, int index, const char *con_id);
void of_alias_scan(void *(*allocate)(u64 size, u64 align));
void driver_deferred_probe_trigger(void);
bool device_is_bound(struct device *dev);

#endif
