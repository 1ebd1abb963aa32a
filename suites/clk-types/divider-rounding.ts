/** Which divisor a divider picks, alone or together with its parent. */
import {
  KUNIT_ARRAY_PARAM_DESC,
  KUNIT_ASSERT_EQ,
  KUNIT_CASE,
  KUNIT_CASE_PARAM,
  KUNIT_EXPECT_EQ,
  type Kunit,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  CLK_DIVIDER_ONE_BASED,
  CLK_DIVIDER_POWER_OF_TWO,
  CLK_DIVIDER_READ_ONLY,
  CLK_DIVIDER_ROUND_CLOSEST,
  CLK_SET_RATE_PARENT,
  clk_get_rate,
  clk_round_rate,
  clk_set_rate,
  EINVAL,
  GHZ,
  KHZ,
  MemoryRegister,
  MHZ,
} from '../api/clk.ts';
import { addFixed } from '../helpers/clocks.ts';
import { addDivider, addFixedSource, addTunableSource, DIVISORS } from './fixtures.ts';

const CLOSEST = CLK_DIVIDER_ROUND_CLOSEST;
const POWERS = CLK_DIVIDER_POWER_OF_TWO;

const UNDER_A_FIXED_PARENT = [
  { desc: 'never faster than asked', asked: 59 * MHZ, given: 40 * MHZ },
  { desc: 'above the parent', asked: 200 * MHZ, given: 120 * MHZ },
  { desc: 'below the slowest', asked: 1 * MHZ, given: 15 * MHZ },
  { desc: 'zero', asked: 0, given: 15 * MHZ },
  { desc: 'below the slowest, one-based', mode: CLK_DIVIDER_ONE_BASED, asked: 1 * MHZ, given: 17_142_858 },
  { desc: 'closest is faster', mode: CLOSEST, asked: 51 * MHZ, given: 60 * MHZ },
  { desc: 'closest is slower', mode: CLOSEST, asked: 49 * MHZ, given: 40 * MHZ },
  { desc: 'a tie goes to the slower', mode: CLOSEST, asked: 50 * MHZ, given: 40 * MHZ },
  { desc: 'a power of two', mode: POWERS, asked: 23 * MHZ, given: 15 * MHZ },
  { desc: 'the closest power of two', mode: POWERS | CLOSEST, asked: 23 * MHZ, given: 30 * MHZ },
  { desc: 'the largest power of two', mode: POWERS, asked: 1 * KHZ, given: 937_500 },
  { desc: 'the next in the table', table: DIVISORS, asked: 39 * MHZ, given: 20 * MHZ },
  { desc: 'the closest in the table', table: DIVISORS, mode: CLOSEST, asked: 31 * MHZ, given: 40 * MHZ },
  { desc: 'above the table', table: DIVISORS, asked: 100 * MHZ, given: 60 * MHZ },
  { desc: 'above the table, closest', table: DIVISORS, mode: CLOSEST, asked: 100 * MHZ, given: 60 * MHZ },
  { desc: 'below the table', table: DIVISORS, asked: 1 * MHZ, given: 20 * MHZ },
  {
    desc: 'an entry too wide for the field',
    table: [...DIVISORS, { val: 8, div: 12 }],
    asked: 10 * MHZ,
    given: 20 * MHZ,
  },
];

function rounds_and_sets_alike(
  test: Kunit,
  { asked, given, mode, table }: (typeof UNDER_A_FIXED_PARENT)[number],
): void {
  addFixedSource(test);
  const { clk } = addDivider(test, new MemoryRegister(0x10), { mode, table });
  KUNIT_EXPECT_EQ(test, clk_round_rate(clk, asked), given);
  KUNIT_ASSERT_EQ(test, clk_set_rate(clk, asked), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), given);
}

const WITH_THE_PARENT = [
  { desc: 'the present rate will do', asked: 20 * MHZ, given: 20 * MHZ, parent: 120 * MHZ },
  { desc: 'the smallest exact divisor', asked: 50 * MHZ, given: 50 * MHZ, parent: 100 * MHZ },
  { desc: 'the best from below', asked: 49 * MHZ, given: 47_500_000, parent: 190 * MHZ },
  { desc: 'the best from either side', mode: CLOSEST, asked: 49 * MHZ, given: 50 * MHZ, parent: 100 * MHZ },
  { desc: 'powers of two only', mode: POWERS, asked: 57 * MHZ, given: 55 * MHZ, parent: 110 * MHZ },
  { desc: 'the table only', table: DIVISORS, asked: 25 * MHZ, given: 25 * MHZ, parent: 150 * MHZ },
  { desc: 'nothing is slow enough', asked: 1 * MHZ, given: 12_500_000, parent: 100 * MHZ },
];

function retunes_its_parent(
  test: Kunit,
  { asked, given, parent, mode, table }: (typeof WITH_THE_PARENT)[number],
): void {
  const source = addTunableSource(test);
  const { clk } = addDivider(test, new MemoryRegister(), { flags: CLK_SET_RATE_PARENT, mode, table });
  KUNIT_ASSERT_EQ(test, clk_set_rate(clk, asked), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), given);
  KUNIT_EXPECT_EQ(test, source.rate, parent);
}

function read_only_keeps_its_divisor(test: Kunit): void {
  const source = addTunableSource(test);
  const { clk } = addDivider(test, new MemoryRegister(0x30), { mode: CLK_DIVIDER_READ_ONLY });
  KUNIT_EXPECT_EQ(test, clk_round_rate(clk, 40 * MHZ), 30 * MHZ);
  KUNIT_ASSERT_EQ(test, clk_set_rate(clk, 40 * MHZ), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), 30 * MHZ);
  KUNIT_EXPECT_EQ(test, source.rate, 120 * MHZ);
}

const FOLLOWS_ITS_PARENT = { flags: CLK_SET_RATE_PARENT, mode: CLK_DIVIDER_READ_ONLY };

function read_only_can_still_retune_its_parent(test: Kunit): void {
  const source = addTunableSource(test);
  const { clk } = addDivider(test, new MemoryRegister(0x30), FOLLOWS_ITS_PARENT);
  KUNIT_ASSERT_EQ(test, clk_set_rate(clk, 41 * MHZ), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), 40 * MHZ);
  KUNIT_EXPECT_EQ(test, source.rate, 160 * MHZ);
}

function read_only_refuses_while_it_is_an_orphan(test: Kunit): void {
  const { clk } = addDivider(test, new MemoryRegister(0x30), FOLLOWS_ITS_PARENT);
  KUNIT_EXPECT_EQ(test, clk_round_rate(clk, 40 * MHZ), -EINVAL);
}

/** The divisor is an `int`, and one that has overflowed counts as too large. */
function a_quotient_beyond_31_bits_gives_the_slowest(test: Kunit): void {
  addFixed(test, 'source', 3 * GHZ);
  KUNIT_EXPECT_EQ(test, clk_round_rate(addDivider(test, new MemoryRegister()).clk, 1), 375 * MHZ);
}

export const dividerRounding = kunit_test_suite({
  name: 'clk-divider-rounding',
  test_cases: [
    KUNIT_CASE_PARAM(rounds_and_sets_alike, KUNIT_ARRAY_PARAM_DESC(UNDER_A_FIXED_PARENT, 'desc')),
    KUNIT_CASE_PARAM(retunes_its_parent, KUNIT_ARRAY_PARAM_DESC(WITH_THE_PARENT, 'desc')),
    KUNIT_CASE(read_only_keeps_its_divisor),
    KUNIT_CASE(read_only_can_still_retune_its_parent),
    KUNIT_CASE(read_only_refuses_while_it_is_an_orphan),
    KUNIT_CASE(a_quotient_beyond_31_bits_gives_the_slowest),
  ],
});
