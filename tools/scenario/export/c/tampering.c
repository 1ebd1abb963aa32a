// SPDX-License-Identifier: GPL-2.0
/* Changing a clock's register or ops without the framework knowing. */

static void poke_register(struct kunit *test, const struct clk_hw *hw, u32 value)
{
	test_clk_of(test, hw)->reg = cpu_to_le32(value);
}

#define ops_of(test, hw) (test_clk_of(test, hw)->ops)

static const struct clk_ops *sound_ops_of(struct kunit *test, const struct clk_hw *hw)
{
	return &test_clk_of(test, hw)->sound_ops;
}

static int failing_prepare(struct clk_hw *hw)
{
	return -EIO;
}

static int failing_enable(struct clk_hw *hw)
{
	return -EIO;
}

static int failing_set_rate(struct clk_hw *hw, unsigned long rate, unsigned long parent_rate)
{
	return -EIO;
}

static int failing_set_parent(struct clk_hw *hw, u8 index)
{
	return -EIO;
}

static int failing_determine_rate(struct clk_hw *hw, struct clk_rate_request *req)
{
	return -EIO;
}
