import { type Bench, scaling } from '../bench.ts';

/** A tree in which each clock has ten children. It prints how long the part in question took. */
const clockTree = (size: number, work: 'parents first' | 'parents last' | 'set rate'): string => `
import { KUNIT_ASSERT_EQ, kunit_test_suite } from 'kunit-ts';
import { clk_hw_get_rate, clk_hw_register, clk_hw_register_fixed_factor, clk_set_rate } from 'kunit-ts/clk';
function run_case(test) {
  let rate = 1000;
  const ops = { recalc_rate: () => rate, determine_rate: () => 0, set_rate: (_, to) => { rate = to; return 0; } };
  const hws = [{ init: { name: 'c0', ops } }];
  const order = Array.from({ length: ${size} }, (_, n) => n);
  if ('${work}' === 'parents last') order.reverse();
  let started = performance.now();
  for (const n of order) {
    if (n === 0) clk_hw_register(null, hws[0]);
    else hws[n] = clk_hw_register_fixed_factor(null, 'c' + n, 'c' + Math.floor((n - 1) / 10), 0, 1, 1);
  }
  if ('${work}' === 'set rate') {
    started = performance.now();
    clk_set_rate(hws[0].clk, 2000);
  }
  const ms = performance.now() - started;
  KUNIT_ASSERT_EQ(test, clk_hw_get_rate(hws.at(-1)), '${work}' === 'set rate' ? 2000 : 1000);
  console.log('work=' + ms);
}
export default kunit_test_suite({ name: 'tree', test_cases: [{ name: 'tree', run_case }] });
`;

const manyCases = (size: number): string => `
import { KUNIT_EXPECT_EQ, kunit_test_suite } from 'kunit-ts';
let started;
export default kunit_test_suite({
  name: 'many',
  suite_init() { started = performance.now(); },
  suite_exit() { console.log('work=' + (performance.now() - started)); },
  test_cases: Array.from({ length: ${size} }, (_, n) => ({ name: 'case_' + n, run_case: (test) => KUNIT_EXPECT_EQ(test, n, n) })),
});
`;

export default function largeInputs(bench: Bench): void {
  scaling(bench, 'register 100,000 clocks, parents first', (size) => clockTree(size, 'parents first'));
  scaling(bench, 'register 100,000 clocks, parents last', (size) => clockTree(size, 'parents last'));
  scaling(bench, "set the root's rate over 100,000 clocks", (size) => clockTree(size, 'set rate'));
  scaling(bench, '100,000 cases in one suite', manyCases);
}
