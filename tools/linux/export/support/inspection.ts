/** Reading a clock's state through the public API, and tampering with it. */
import { c, type Piece } from './piece.ts';

function rangeEnd(end: 'min' | 'max'): Piece {
  return {
    defines: [`${end}_rate_of`],
    includes: ['linux/lockdep.h'],
    code: c`
static unsigned long ${end}_rate_of(struct clk_hw *hw)
{
	unsigned long min, max;

	/* No test can take the core's lock, and no other task knows this clock. */
	lockdep_off();
	clk_hw_get_rate_range(hw, &min, &max);
	lockdep_on();

	return ${end};
}`,
  };
}

function failingOp(name: string, parameters: string): Piece {
  return {
    defines: [`failing_${name}`],
    code: c`
static int failing_${name}(struct clk_hw *hw${parameters})
{
	return -EIO;
}`,
  };
}

export const INSPECTION_PIECES: readonly Piece[] = [
  rangeEnd('min'),
  rangeEnd('max'),
  {
    defines: ['is_orphan'],
    code: c`
static bool is_orphan(const struct clk_hw *hw)
{
	while (clk_hw_get_parent(hw))
		hw = clk_hw_get_parent(hw);

	return clk_hw_get_num_parents(hw) > 0;
}`,
  },
  {
    defines: ['register_of'],
    code: c`
static u32 register_of(struct kunit *test, const struct clk_hw *hw)
{
	return le32_to_cpu(test_clk_of(test, hw)->reg);
}`,
  },
  {
    defines: ['poke_register'],
    code: c`
static void poke_register(struct kunit *test, const struct clk_hw *hw, u32 value)
{
	test_clk_of(test, hw)->reg = cpu_to_le32(value);
}`,
  },
  {
    defines: ['pll_has_prepare_count'],
    code: c`
/* The core answers from its own count only when there is no op to ask. */
static bool pll_has_prepare_count(struct kunit *test, const struct clk_hw *hw)
{
	struct test_clk *tc = test_clk_of(test, hw);
	bool prepared;

	tc->ops->is_prepared = NULL;
	prepared = clk_hw_is_prepared(hw);
	tc->ops->is_prepared = pll_is_prepared;

	return prepared;
}`,
  },
  {
    defines: ['ops_of'],
    code: '#define ops_of(test, hw) (test_clk_of(test, hw)->ops)',
  },
  {
    defines: ['sound_ops_of'],
    code: c`
static const struct clk_ops *sound_ops_of(struct kunit *test, const struct clk_hw *hw)
{
	return &test_clk_of(test, hw)->sound_ops;
}`,
  },
  failingOp('prepare', ''),
  failingOp('enable', ''),
  failingOp('set_rate', ', unsigned long rate, unsigned long parent_rate'),
  failingOp('set_parent', ', u8 index'),
  failingOp('determine_rate', ', struct clk_rate_request *req'),
];
