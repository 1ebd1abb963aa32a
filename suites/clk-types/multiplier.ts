/** The multiplier, here in bits 4 to 6 of its register. */
import {
  KUNIT_ARRAY_PARAM_DESC,
  KUNIT_ASSERT_EQ,
  KUNIT_CASE_PARAM,
  KUNIT_EXPECT_EQ,
  type Kunit,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  CLK_HW_INIT,
  CLK_MULTIPLIER_BIG_ENDIAN,
  CLK_MULTIPLIER_ROUND_CLOSEST,
  CLK_MULTIPLIER_ZERO_BYPASS,
  CLK_SET_RATE_PARENT,
  type Clk,
  type ClkMultiplier,
  clk_get_rate,
  clk_multiplier_ops,
  clk_set_rate,
  GHZ,
  MemoryRegister,
  MHZ,
  type Register,
} from '../api/clk.ts';
import { addClock } from '../helpers/clocks.ts';
import { addFixedSource, addTunableSource } from './fixtures.ts';

function addMultiplier(test: Kunit, reg: Register, mode = 0, flags = 0): Clk {
  const hw: ClkMultiplier = {
    init: CLK_HW_INIT('multiplier', 'source', clk_multiplier_ops, flags),
    reg,
    shift: 4,
    width: 3,
    flags: mode,
  };
  return addClock(test, hw).clk;
}

const READINGS = [
  { desc: 'the factor itself', reg: 0xbf, rate: 360 * MHZ },
  { desc: 'zero stops the clock', reg: 0x8f, rate: 0 },
  { desc: 'zero is a bypass', mode: CLK_MULTIPLIER_ZERO_BYPASS, reg: 0x8f, rate: 120 * MHZ },
  { desc: 'big-endian', mode: CLK_MULTIPLIER_BIG_ENDIAN, reg: 0x2000_0070, rate: 240 * MHZ },
];

function reads_its_field(test: Kunit, { reg, mode, rate }: (typeof READINGS)[number]): void {
  addFixedSource(test);
  KUNIT_EXPECT_EQ(test, clk_get_rate(addMultiplier(test, new MemoryRegister(reg), mode)), rate);
}

const UNDER_A_FIXED_PARENT = [
  { desc: 'down to a whole factor', asked: 470 * MHZ, field: 3, given: 360 * MHZ },
  {
    desc: 'down even when told closest',
    mode: CLK_MULTIPLIER_ROUND_CLOSEST,
    asked: 470 * MHZ,
    field: 3,
    given: 360 * MHZ,
  },
  { desc: 'at most what the field holds', asked: 2 * GHZ, field: 7, given: 840 * MHZ },
  { desc: 'at least one', asked: 1 * MHZ, field: 1, given: 120 * MHZ },
  { desc: 'zero if that is a bypass', mode: CLK_MULTIPLIER_ZERO_BYPASS, asked: 1 * MHZ, field: 0, given: 120 * MHZ },
];

function picks_a_factor(test: Kunit, { asked, mode, field, given }: (typeof UNDER_A_FIXED_PARENT)[number]): void {
  addFixedSource(test);
  const reg = new MemoryRegister(0xaf);
  const clk = addMultiplier(test, reg, mode);
  KUNIT_ASSERT_EQ(test, clk_set_rate(clk, asked), 0);
  KUNIT_EXPECT_EQ(test, reg.value, 0x8f + field * 0x10);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), given);
}

const WITH_THE_PARENT = [
  { desc: 'the present rate will do', asked: 600 * MHZ, given: 600 * MHZ, parent: 120 * MHZ },
  { desc: 'the smallest exact factor', asked: 300 * MHZ, given: 300 * MHZ, parent: 150 * MHZ },
  { desc: 'the best from above', asked: 305 * MHZ, given: 400 * MHZ, parent: 100 * MHZ },
  {
    desc: 'the best from either side',
    mode: CLK_MULTIPLIER_ROUND_CLOSEST,
    asked: 305 * MHZ,
    given: 300 * MHZ,
    parent: 150 * MHZ,
  },
  {
    desc: 'never the largest factor',
    mode: CLK_MULTIPLIER_ROUND_CLOSEST,
    asked: 1400 * MHZ,
    given: 1200 * MHZ,
    parent: 200 * MHZ,
  },
];

function retunes_its_parent(test: Kunit, { asked, mode, given, parent }: (typeof WITH_THE_PARENT)[number]): void {
  const source = addTunableSource(test);
  const clk = addMultiplier(test, new MemoryRegister(0x10), mode, CLK_SET_RATE_PARENT);
  KUNIT_ASSERT_EQ(test, clk_set_rate(clk, asked), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), given);
  KUNIT_EXPECT_EQ(test, source.rate, parent);
}

export const multiplier = kunit_test_suite({
  name: 'clk-multiplier',
  test_cases: [
    KUNIT_CASE_PARAM(reads_its_field, KUNIT_ARRAY_PARAM_DESC(READINGS, 'desc')),
    KUNIT_CASE_PARAM(picks_a_factor, KUNIT_ARRAY_PARAM_DESC(UNDER_A_FIXED_PARENT, 'desc')),
    KUNIT_CASE_PARAM(retunes_its_parent, KUNIT_ARRAY_PARAM_DESC(WITH_THE_PARENT, 'desc')),
  ],
});
