/** Rounding `ULONG_MAX` is how a consumer asks for a clock's top rate. */

import { KUNIT_CASE_KNOWN_FAULT, KUNIT_EXPECT_EQ, type Kunit, kunit_test_suite } from '../../../kunit/index.ts';
import {
  CLK_SET_RATE_PARENT,
  clk_hw_register_divider_table,
  clk_hw_register_mux,
  clk_round_rate,
  GHZ,
  MemoryRegister,
  MHZ,
  ULONG_MAX,
} from '../../api/clk.ts';
import { addFixed, getClk, managed } from '../../helpers/clocks.ts';
import { TABLE } from './fixtures.ts';

function topRateUnder(test: Kunit, parent: string): number {
  const reg = new MemoryRegister();
  const divider = clk_hw_register_divider_table(null, 'divider', parent, CLK_SET_RATE_PARENT, reg, 0, 2, 0, TABLE);
  return clk_round_rate(getClk(test, managed(test, divider)), ULONG_MAX);
}

function clk_divider_bestdiv_ulong_max_returns_max_rate(test: Kunit): void {
  addFixed(test, 'source', GHZ);
  KUNIT_EXPECT_EQ(test, topRateUnder(test, 'source'), 500 * MHZ);
}

function clk_divider_bestdiv_mux_ulong_max_returns_max_rate(test: Kunit): void {
  addFixed(test, 'fast', 4 * GHZ);
  addFixed(test, 'slow', 2 * GHZ);
  managed(test, clk_hw_register_mux(null, 'mux', ['fast', 'slow'], CLK_SET_RATE_PARENT, new MemoryRegister(), 0, 1, 0));
  KUNIT_EXPECT_EQ(test, topRateUnder(test, 'mux'), 2 * GHZ);
}

export const bestdiv = kunit_test_suite({
  name: 'clk_divider_bestdiv',
  test_cases: [
    KUNIT_CASE_KNOWN_FAULT(clk_divider_bestdiv_ulong_max_returns_max_rate, 'Linux 6.12 gives 125 MHz'),
    KUNIT_CASE_KNOWN_FAULT(clk_divider_bestdiv_mux_ulong_max_returns_max_rate, 'Linux 6.12 gives 0'),
  ],
});
