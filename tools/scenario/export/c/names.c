// SPDX-License-Identifier: GPL-2.0
/* From the names of a scenario to those in the kernel, and back. */
#include <linux/string.h>

/* Clock names are global: this keeps the cases away from a board's clocks. */
#define NAME_PREFIX "kunit-"

static const char *full_name(struct kunit *test, const char *name)
{
	size_t size = sizeof(NAME_PREFIX) + strlen(name);
	char *full = kunit_kzalloc(test, size, GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, full);
	snprintf(full, size, NAME_PREFIX "%s", name);

	return full;
}

static const char *without_prefix(const char *name)
{
	return name ? name + str_has_prefix(name, NAME_PREFIX) : "none";
}

static const char *short_name(const struct clk_hw *hw)
{
	return without_prefix(hw ? clk_hw_get_name(hw) : NULL);
}

static const char *parent_name(const struct clk_hw *hw)
{
	return short_name(clk_hw_get_parent(hw));
}

static const char *name_of(struct clk *clk)
{
	return short_name(__clk_get_hw(clk));
}
