/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MODEL_CLOCK_FIXTURES_H
#define MODEL_CLOCK_FIXTURES_H

#include <linux/clk.h>
#include <linux/clk-provider.h>
#include <linux/clkdev.h>

#include "journal.h"

static const struct clk_ops no_ops;

static inline void unregister_clock(void *hw)
{
	clk_hw_unregister(hw);
}

static inline void drop_lookup(void *lookup)
{
	clkdev_drop(lookup);
}

static inline struct clk_hw *new_hw(struct kunit *test, const struct clk_init_data *init)
{
	struct clk_hw *hw = kunit_kzalloc(test, sizeof(*hw), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, hw);
	hw->init = init;
	return hw;
}

static inline struct clk_hw *add_clock(struct kunit *test, struct clk_init_data init)
{
	struct clk_hw *hw = new_hw(test, &init);

	KUNIT_ASSERT_EQ(test, clk_hw_register(NULL, hw), 0);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, unregister_clock, hw), 0);
	return hw;
}

/* A clock that any device gets by its name. */
static inline struct clk_hw *add_input(struct kunit *test, const char *name,
				       const struct clk_ops *ops)
{
	struct clk_hw *hw = add_clock(test, (struct clk_init_data){ .name = name, .ops = ops });
	struct clk_lookup *lookup = clkdev_hw_create(hw, name, NULL);

	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, drop_lookup, lookup), 0);
	return hw;
}

#endif
