/** The API's edge: the null clock, bad pointers, and numbers that C's types cannot hold. */
import {
  KUNIT_ARRAY_PARAM_DESC,
  KUNIT_CASE,
  KUNIT_CASE_PARAM,
  KUNIT_EXPECT_FALSE,
  KUNIT_EXPECT_NULL,
  KUNIT_EXPECT_PTR_EQ,
  KUNIT_EXPECT_TRUE,
  type Kunit,
  kunit_expect_warning,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  __clk_get_enable_count,
  __clk_get_hw,
  __clk_is_enabled,
  type Clk,
  type ClkHw,
  type ClkInitData,
  clk_bulk_put_all,
  clk_disable,
  clk_disable_unprepare,
  clk_get,
  clk_get_accuracy,
  clk_get_parent,
  clk_get_phase,
  clk_get_rate,
  clk_get_scaled_duty_cycle,
  clk_has_parent,
  clk_hw_get_clk,
  clk_hw_get_name,
  clk_hw_register,
  clk_hw_register_gate,
  clk_hw_register_mux_table,
  clk_is_enabled_when_prepared,
  clk_is_match,
  clk_notifier_register,
  clk_notifier_unregister,
  clk_prepare,
  clk_prepare_enable,
  clk_put,
  clk_rate_exclusive_get,
  clk_round_rate,
  clk_set_duty_cycle,
  clk_set_max_rate,
  clk_set_min_rate,
  clk_set_parent,
  clk_set_phase,
  clk_set_rate,
  clk_set_rate_exclusive,
  clk_set_rate_range,
  clk_unprepare,
  clk_unregister,
  EINVAL,
  ENOENT,
  ERR_PTR,
  type ErrPtr,
  MemoryRegister,
} from '../api/clk.ts';
import { addPll, getClk, type Registered } from '../helpers/clocks.ts';
import { expectThrown, thrownBy } from '../helpers/thrown-by.ts';
import { addCustom, addSwitch } from './fixtures.ts';

const ON_THE_NULL_CLOCK = [
  { desc: 'clk_prepare_enable', call: () => clk_prepare_enable(null), result: 0 },
  { desc: 'clk_get_rate', call: () => clk_get_rate(null), result: 0 },
  { desc: 'clk_round_rate', call: () => clk_round_rate(null, 100), result: 0 },
  { desc: 'clk_set_rate', call: () => clk_set_rate(null, 100), result: 0 },
  { desc: 'clk_set_rate_exclusive', call: () => clk_set_rate_exclusive(null, 100), result: 0 },
  { desc: 'clk_rate_exclusive_get', call: () => clk_rate_exclusive_get(null), result: 0 },
  { desc: 'clk_set_rate_range', call: () => clk_set_rate_range(null, 200, 100), result: 0 },
  { desc: 'clk_set_min_rate', call: () => clk_set_min_rate(null, 100), result: 0 },
  { desc: 'clk_set_max_rate', call: () => clk_set_max_rate(null, 100), result: 0 },
  { desc: 'clk_get_accuracy', call: () => clk_get_accuracy(null), result: 0 },
  { desc: 'clk_get_parent', call: () => clk_get_parent(null), result: null },
  { desc: 'clk_set_parent', call: () => clk_set_parent(null, null), result: 0 },
  { desc: 'clk_has_parent', call: () => clk_has_parent(null, null), result: true },
  { desc: 'clk_get_phase', call: () => clk_get_phase(null), result: 0 },
  { desc: 'clk_set_phase', call: () => clk_set_phase(null, 90), result: 0 },
  { desc: 'clk_get_scaled_duty_cycle', call: () => clk_get_scaled_duty_cycle(null, 100), result: 0 },
  { desc: 'clk_set_duty_cycle', call: () => clk_set_duty_cycle(null, 2, 1), result: 0 },
  { desc: 'clk_is_enabled_when_prepared', call: () => clk_is_enabled_when_prepared(null), result: false },
  { desc: '__clk_is_enabled', call: () => __clk_is_enabled(null), result: false },
  { desc: '__clk_get_enable_count', call: () => __clk_get_enable_count(null), result: 0 },
  { desc: '__clk_get_hw', call: () => __clk_get_hw(null), result: null },
  {
    desc: 'clk_notifier_register',
    call: () => clk_notifier_register(null, { notifier_call: () => 0 }),
    result: -EINVAL,
  },
  {
    desc: 'clk_notifier_unregister',
    call: () => clk_notifier_unregister(null, { notifier_call: () => 0 }),
    result: -EINVAL,
  },
];

/** An optional clock that is absent is null, and a driver uses it without looking. */
function the_null_clock_answers(test: Kunit, { call, result }: (typeof ON_THE_NULL_CLOCK)[number]): void {
  KUNIT_EXPECT_PTR_EQ(test, call(), result);
}

function cleanup_takes_null_and_error_pointers(test: Kunit): void {
  const failure = ERR_PTR(-ENOENT);
  function cleanUp(clk: ErrPtr | null): void {
    clk_disable(clk);
    clk_unprepare(clk);
    clk_disable_unprepare(clk);
    clk_bulk_put_all(clk);
    clk_put(clk);
    clk_unregister(clk);
  }
  KUNIT_EXPECT_NULL(
    test,
    thrownBy(() => cleanUp(null)),
  );
  kunit_expect_warning(test, 'clk_put');
  kunit_expect_warning(test, 'clk_unregister');
  KUNIT_EXPECT_NULL(
    test,
    thrownBy(() => cleanUp(failure)),
  );
}

function handles_match_if_they_lead_to_one_clock(test: Kunit): void {
  const { a, b } = addSwitch(test);
  KUNIT_EXPECT_TRUE(test, clk_is_match(a.clk, getClk(test, a)));
  KUNIT_EXPECT_TRUE(test, clk_is_match(null, null));
  KUNIT_EXPECT_FALSE(test, clk_is_match(a.clk, b.clk));
  KUNIT_EXPECT_FALSE(test, clk_is_match(a.clk, null));
  KUNIT_EXPECT_FALSE(test, clk_is_match(ERR_PTR(-ENOENT), a.clk));
}

function putHandle(hw: ClkHw): Clk {
  const clk = clk_hw_get_clk(hw, 'stale');
  clk_put(clk);
  return clk;
}

const MISUSES: { desc: string; misuse(pll: Registered): unknown; thrown: RegExp }[] = [
  {
    desc: 'a handle that was put',
    misuse: (pll) => clk_get_rate(putHandle(pll)),
    thrown: /^KernelOops: use after (free|clk_put.*"stale")/,
  },
  {
    desc: 'an unchecked error pointer',
    misuse: () => clk_prepare(clk_get(null, 'absent') as Clk),
    thrown: /^KernelOops: error pointer( -ENOENT)? used/,
  },
  {
    desc: 'a clk_hw that never registered',
    misuse: () => clk_hw_get_name({}),
    thrown: /^KernelOops: NULL pointer dereference(: .*not registered|,)/,
  },
  {
    desc: 'a second registration',
    misuse: (pll) => clk_hw_register(null, pll),
    thrown: /^KernelOops: NULL pointer dereference(: hw\.init|,)/,
  },
  {
    desc: 'a clk_hw in place of a clk',
    misuse: (pll) => clk_get_rate(pll as unknown as Clk),
    thrown: /^TypeError: clk /,
  },
  {
    desc: 'a clock with no name',
    misuse: () => clk_hw_register(null, { init: { ops: {} } as ClkInitData }),
    thrown: /^TypeError: .*name/,
  },
  { desc: 'a fraction of a hertz', misuse: (pll) => clk_set_rate(pll.clk, 100 / 3), thrown: /^RangeError: rate / },
  { desc: 'a negative limit', misuse: (pll) => clk_set_rate_range(pll.clk, 0, -1), thrown: /^RangeError: max / },
  { desc: 'not a number', misuse: (pll) => clk_round_rate(pll.clk, Number.NaN), thrown: /^RangeError: rate / },
  {
    desc: 'a bit number beyond a byte',
    misuse: () => clk_hw_register_gate(null, 'gate', null, 0, new MemoryRegister(), 256, 0),
    thrown: /^RangeError: bit_idx /,
  },
  {
    desc: 'a negative mask',
    misuse: () => clk_hw_register_mux_table(null, 'mux', [], 0, new MemoryRegister(), 0, ~0, 0, null),
    thrown: /^RangeError: mask /,
  },
  { desc: 'a fraction of a degree', misuse: (pll) => clk_set_phase(pll.clk, 22.5), thrown: /^RangeError: degrees / },
];

function a_misuse_throws_and_says_why(test: Kunit, { misuse, thrown }: (typeof MISUSES)[number]): void {
  const pll = addPll(test, 'pll');
  expectThrown(test, () => misuse(pll), thrown);
}

function a_fraction_from_a_driver_is_caught_where_it_enters(test: Kunit): void {
  const { clk } = addCustom(test, 'third', { round_rate: (_hw, rate) => rate / 3 });
  expectThrown(test, () => clk_round_rate(clk, 100), /^RangeError: .*"third"/);
}

export const edge = kunit_test_suite({
  name: 'clk-arguments',
  test_cases: [
    KUNIT_CASE_PARAM(the_null_clock_answers, KUNIT_ARRAY_PARAM_DESC(ON_THE_NULL_CLOCK, 'desc')),
    KUNIT_CASE(cleanup_takes_null_and_error_pointers),
    KUNIT_CASE(handles_match_if_they_lead_to_one_clock),
    KUNIT_CASE_PARAM(a_misuse_throws_and_says_why, KUNIT_ARRAY_PARAM_DESC(MISUSES, 'desc')),
    KUNIT_CASE(a_fraction_from_a_driver_is_caught_where_it_enters),
  ],
});
