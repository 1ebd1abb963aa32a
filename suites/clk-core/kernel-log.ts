/** What the core says in the kernel's log, for calls that give no other sign or no reason. */

import { currentKernel, withKernel } from '../../framework/kernel/state.ts';
import {
  KUNIT_ARRAY_PARAM_DESC,
  KUNIT_ASSERT_EQ,
  KUNIT_CASE,
  KUNIT_CASE_PARAM,
  KUNIT_EXPECT_STREQ,
  KUNIT_EXPECT_TRUE,
  type Kunit,
  kunit_release_action,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  CLK_HW_INIT_PARENTS,
  CLK_IS_CRITICAL,
  CLK_SET_RATE_GATE,
  clk_bulk_get,
  clk_bulk_prepare,
  clk_disable_unused,
  clk_hw_register,
  clk_hw_unregister,
  clk_prepare,
  clk_set_rate_range,
  clk_unregister,
  EIO,
  failClockOp,
} from '../api/clk.ts';
import { addPll, getClk } from '../helpers/clocks.ts';
import { makePll } from '../helpers/pll.ts';
import { needsModel } from '../releases.ts';
import { addCodec } from './fixtures.ts';

/** The lines that `work` logs. */
function loggedBy(work: () => unknown): string {
  const kernel = currentKernel();
  const [listener, lines] = [kernel.onMessage, [] as string[]];
  kernel.onMessage = ({ text, notice }) => notice || lines.push(text);
  try {
    work();
  } finally {
    kernel.onMessage = listener;
  }
  return lines.join('\n');
}

function a_clock_that_comes_and_goes_in_good_order_says_nothing(test: Kunit): void {
  const pll = makePll({ name: 'pll' });
  KUNIT_EXPECT_STREQ(
    test,
    loggedBy(() => addPll(test, 'ddr', { flags: CLK_IS_CRITICAL })),
    '',
  );
  KUNIT_EXPECT_STREQ(
    test,
    loggedBy(() => clk_hw_register(null, pll)),
    '',
  );
  KUNIT_EXPECT_STREQ(
    test,
    loggedBy(() => clk_hw_unregister(pll)),
    '',
  );
}

function a_refused_registration_gives_the_reason(test: Kunit): void {
  const hw = { init: CLK_HW_INIT_PARENTS('mux', ['a', 'b'], {}, 0) };
  KUNIT_EXPECT_TRUE(test, /mux\b.*get_parent/.test(loggedBy(() => clk_hw_register(null, hw))));
}

function unregistering_a_clock_in_use_or_twice_is_noted(test: Kunit): void {
  const pll = addPll(test, 'pll', { flags: CLK_SET_RATE_GATE });
  const clk = getClk(test, pll);
  KUNIT_ASSERT_EQ(test, clk_prepare(clk), 0);
  KUNIT_EXPECT_STREQ(
    test,
    loggedBy(() => kunit_release_action(test, clk_hw_unregister, pll)),
    'clk_unregister: unregistering prepared clock: pll\nclk_unregister: unregistering protected clock: pll',
  );
  KUNIT_EXPECT_STREQ(
    test,
    loggedBy(() => clk_unregister(clk)),
    'clk_unregister: unregistered clock: pll',
  );
}

function a_range_that_is_upside_down_is_shown(test: Kunit): void {
  const { clk } = addPll(test, 'pll');
  KUNIT_EXPECT_TRUE(test, loggedBy(() => clk_set_rate_range(clk, 200, 100)).endsWith('invalid range [200, 100]'));
}

function a_bulk_call_names_the_clock_that_failed(test: Kunit): void {
  const { dev, core } = addCodec(test);
  failClockOp(core, 'prepare');
  KUNIT_EXPECT_STREQ(
    test,
    loggedBy(() => clk_bulk_prepare([{ id: 'core', clk: core.clk }])),
    `Failed to prepare clk 'core': ${-EIO}`,
  );
  KUNIT_EXPECT_TRUE(test, loggedBy(() => clk_bulk_get(dev, [{ id: 'absent' }])).endsWith("Failed to get clk 'absent'"));
}

const SWEEPS = [
  { desc: 'quiet', line: 'clk: Disabling unused clocks' },
  { desc: 'clk_ignore_unused', line: 'clk: Not disabling unused clocks' },
];

function the_sweep_says_whether_it_runs(test: Kunit, { desc: word, line }: (typeof SWEEPS)[number]): void {
  needsModel(test, 'a way to boot again with another command line');
  KUNIT_EXPECT_STREQ(
    test,
    withKernel({ commandLine: [word] }, () => loggedBy(clk_disable_unused)),
    line,
  );
}

export const kernelLog = kunit_test_suite({
  name: 'clk-kernel-log',
  test_cases: [
    KUNIT_CASE(a_clock_that_comes_and_goes_in_good_order_says_nothing),
    KUNIT_CASE(a_refused_registration_gives_the_reason),
    KUNIT_CASE(unregistering_a_clock_in_use_or_twice_is_noted),
    KUNIT_CASE(a_range_that_is_upside_down_is_shown),
    KUNIT_CASE(a_bulk_call_names_the_clock_that_failed),
    KUNIT_CASE_PARAM(the_sweep_says_whether_it_runs, KUNIT_ARRAY_PARAM_DESC(SWEEPS, 'desc')),
  ],
});
