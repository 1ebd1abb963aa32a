// SPDX-License-Identifier: GPL-2.0
/* Entries in clkdev's table, each dropped when the case ends. */
#include <linux/clkdev.h>

KUNIT_DEFINE_ACTION_WRAPPER(drop_lookup_action, clkdev_drop, struct clk_lookup *);

static struct clk_lookup *add_lookup(struct kunit *test, struct clk_hw *hw,
				     const char *con_id, const char *dev_id)
{
	struct clk_lookup *lookup;

	if (dev_id)
		lookup = clkdev_hw_create(hw, con_id, "%s", dev_id);
	else
		lookup = clkdev_hw_create(hw, con_id, NULL);
	if (!lookup || kunit_add_action_or_reset(test, drop_lookup_action, lookup))
		return NULL;

	return lookup;
}

static void drop_lookup(struct kunit *test, struct clk_lookup *lookup)
{
	kunit_release_action(test, drop_lookup_action, lookup);
}
