/* SPDX-License-Identifier: GPL-2.0 */
/* The structures that the other files share. */
#include <linux/clk.h>
#include <linux/clk-provider.h>
#include <linux/module.h>
#include <kunit/test.h>
#ifdef USES_clk_hw_get_clk_kunit
#include <kunit/clk.h>
#endif
#ifdef USES_clk_prepare_enable_kunit
#include <kunit/clk.h>
#endif

/* Ops that are filled in at run time, as a composite's are. */
#define writable_clk_ops typeof_member(struct clk_composite, ops)

/* As struct clk_parent_data, with a clock's name for its hw. */
struct parent_spec {
	const char *hw;
	const char *fw_name;
	const char *name;
	int index;
};

/* What a case says about a clock. */
struct clk_spec {
	const char *name;
	const char *parents[MOST_PARENTS];
	struct parent_spec parent_data[MOST_PARENTS];
	u8 num_parents;
	unsigned long flags;
	unsigned long mode;
	unsigned long rate;
	unsigned long accuracy;
	unsigned long min;
	unsigned long max;
	unsigned long step;
	unsigned int mult;
	unsigned int div;
	u32 reg;
	u8 bit;
	u8 shift;
	u8 width;
	u8 mshift;
	u8 mwidth;
	u8 nshift;
	u8 nwidth;
	u8 mux_shift;
	u8 mux_width;
	u8 div_shift;
	u8 div_width;
	bool has_mux;
	bool has_divider;
	bool has_gate;
	bool on;
	bool prefers_min;
	bool prefers_max;
	bool has_round_rate;
	bool has_phase;
	bool has_duty;
	const u32 *mux_table;
	const struct clk_div_table *div_table;
	int phase;
	struct clk_duty duty;
};

/* A clock that can be programmed, and ignores its parent's rate. */
struct test_pll {
	struct clk_hw hw;
	const struct clk_spec *spec;
	unsigned long rate;
	bool prepared;
	bool enabled;
	int phase;
	struct clk_duty duty;
};

/* One of a case's clocks. Its ops are a copy, which the case may change. */
struct test_clk {
	struct list_head node;
	const char *name;
	const struct clk_spec *spec;
	struct device *dev;
	struct device_node *np;
	struct clk_hw *hw;
	writable_clk_ops *ops;
	writable_clk_ops own_ops;
	writable_clk_ops sound_ops;
	void (*unregister)(struct clk_hw *hw);
	__le32 reg;
	struct clk_hw passthrough;
	struct test_pll pll;
	struct clk_fixed_rate fixed_rate;
	struct clk_fixed_factor fixed_factor;
	struct clk_gate gate;
	struct clk_mux mux;
	struct clk_divider divider;
	struct clk_multiplier multiplier;
	struct clk_fractional_divider fractional_divider;
};

/* What a case has set up and seen. */
struct test_context {
	struct list_head clks;
	struct list_head unregistered;
	struct list_head late_actions;
	unsigned int node_count;
	struct kmsg_dump_iter log;
	unsigned int warnings;
	char events[EVENT_BYTES];
	char difference[512];
	const char *known_fault;
	bool incomplete;
};
