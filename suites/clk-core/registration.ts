/** What registration checks, and what it asks of a driver. */
import {
  KUNIT_ARRAY_PARAM_DESC,
  KUNIT_ASSERT_NOT_ERR_OR_NULL,
  KUNIT_CASE,
  KUNIT_CASE_PARAM,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_FALSE,
  KUNIT_EXPECT_NULL,
  KUNIT_EXPECT_PTR_EQ,
  KUNIT_EXPECT_STREQ,
  type Kunit,
  kunit_expect_warning,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  __clk_get_hw,
  __clk_get_name,
  __clk_lookup,
  CLK_HW_INIT,
  CLK_HW_INIT_NO_PARENT,
  CLK_HW_INIT_PARENTS,
  CLK_HW_INIT_PARENTS_DATA,
  CLK_HW_INIT_PARENTS_HW,
  CLK_IGNORE_UNUSED,
  type ClkHw,
  type ClkInitData,
  type ClkOps,
  clk_fixed_factor_ops,
  clk_get_rate,
  clk_hw_get_flags,
  clk_hw_get_name,
  clk_hw_get_parent,
  clk_hw_get_rate,
  clk_hw_register,
  clk_register,
  clk_unregister,
  clockState,
  clockTree,
  EEXIST,
  EINVAL,
  ETIMEDOUT,
} from '../api/clk.ts';
import { addClock, addFixed, addPassthrough, addPll, parentName } from '../helpers/clocks.ts';
import { EventLog } from '../helpers/event-log.ts';
import { MUX_OPS, type Mux } from '../helpers/mux.ts';
import { makePll } from '../helpers/pll.ts';
import { expectThrown } from '../helpers/thrown-by.ts';
import { addCustom } from './fixtures.ts';

const ok = () => 0;

const FLAWED: { desc: string; ops: ClkOps; parent_names?: string[] }[] = [
  { desc: 'set_rate without rounding', ops: { set_rate: ok, recalc_rate: ok } },
  { desc: 'set_rate without recalc_rate', ops: { set_rate: ok, round_rate: ok } },
  { desc: 'set_parent without get_parent', ops: { set_parent: ok, determine_rate: ok } },
  { desc: 'set_parent without determine_rate', ops: { set_parent: ok, get_parent: ok, round_rate: ok } },
  { desc: 'two inputs without get_parent', ops: {}, parent_names: ['a', 'b'] },
  { desc: 'set_rate_and_parent without set_rate', ops: { ...MUX_OPS, set_rate_and_parent: ok } },
  { desc: 'set_rate_and_parent without set_parent', ops: { ...clk_fixed_factor_ops, set_rate_and_parent: ok } },
];

function refuses_ops_that_do_not_go_together(test: Kunit, { ops, parent_names }: (typeof FLAWED)[number]): void {
  const hw: ClkHw = { init: { name: 'flawed', ops, parent_names } };
  KUNIT_EXPECT_EQ(test, clk_hw_register(null, hw), -EINVAL);
  KUNIT_EXPECT_NULL(test, hw.clk);
  KUNIT_EXPECT_NULL(test, __clk_lookup('flawed'));
}

// The types forbid these, but a suite is run without a type check.
const MALFORMED = [
  { desc: 'no ops', init: { name: 'flawed' } },
  { desc: 'a gap in parent_names', init: { name: 'flawed', ops: MUX_OPS, parent_names: ['a', null] } },
];

function warns_of_malformed_init_data(test: Kunit, { init }: (typeof MALFORMED)[number]): void {
  kunit_expect_warning(test);
  KUNIT_EXPECT_EQ(test, clk_hw_register(null, { init: init as ClkInitData }), -EINVAL);
}

function a_name_is_taken_once_and_stays_with_its_owner(test: Kunit): void {
  const first = addFixed(test, 'xtal', 100);
  KUNIT_EXPECT_EQ(test, clk_hw_register(null, makePll({ name: 'xtal' })), -EEXIST);
  KUNIT_EXPECT_PTR_EQ(test, __clk_lookup('xtal'), first.clk);
}

function copies_the_init_data_and_uses_it_up(test: Kunit): void {
  const parent_names = ['xtal'];
  const init = { name: 'gate', ops: {}, flags: CLK_IGNORE_UNUSED, parent_names };
  const hw = addClock<ClkHw>(test, { init });
  KUNIT_EXPECT_NULL(test, hw.init);
  Object.assign(init, { name: 'reused', flags: 0 });
  parent_names[0] = 'other';
  addFixed(test, 'xtal', 100);
  KUNIT_EXPECT_STREQ(test, __clk_get_name(hw.clk), 'gate');
  KUNIT_EXPECT_EQ(test, clk_hw_get_flags(hw), CLK_IGNORE_UNUSED);
  KUNIT_EXPECT_STREQ(test, parentName(hw), 'xtal');
}

function init_comes_before_any_reading(test: Kunit): void {
  addFixed(test, 'xtal', 100);
  const log = new EventLog(test);
  const names = ['recalc_rate', 'get_phase', 'recalc_accuracy', 'get_parent', 'init'];
  addCustom(test, 'mux', Object.fromEntries(names.map((name) => [name, log.op(name)])), {
    parent_names: ['xtal', 'spare'],
  });
  KUNIT_EXPECT_STREQ(
    test,
    log.take(),
    'init(mux) get_parent(mux) recalc_accuracy(mux,0) get_phase(mux) recalc_rate(mux,100)',
  );
}

const FAILING = [{ desc: 'init' }, { desc: 'get_phase' }];

function a_drivers_error_leaves_no_trace(test: Kunit, { desc: op }: (typeof FAILING)[number]): void {
  addFixed(test, 'xtal', 100);
  const orphan = addPassthrough(test, 'gate', 'pll');
  const hw: ClkHw = { init: CLK_HW_INIT('pll', 'xtal', { [op]: () => -ETIMEDOUT }, 0) };
  KUNIT_EXPECT_EQ(test, clk_hw_register(null, hw), -ETIMEDOUT);
  KUNIT_EXPECT_EQ(test, clockTree()[0]?.children.length, 0);
  KUNIT_EXPECT_EQ(test, clk_hw_get_rate(hw), 0);
  expectThrown(test, () => clk_hw_get_name(hw), /^KernelOops: /);
  KUNIT_EXPECT_NULL(test, parentName(orphan));
  addPll(test, 'pll');
  KUNIT_EXPECT_STREQ(test, parentName(orphan), 'pll');
}

const SHORTHANDS = [
  { desc: 'names', init: () => CLK_HW_INIT_PARENTS('mux', ['absent', 'xtal'], MUX_OPS, 0) },
  { desc: 'clk_hws', init: (hw: ClkHw) => CLK_HW_INIT_PARENTS_HW('mux', [{}, hw], MUX_OPS, 0) },
  { desc: 'parent data', init: (hw: ClkHw) => CLK_HW_INIT_PARENTS_DATA('mux', [{}, { hw }], MUX_OPS, 0) },
];

function inputs_can_be_listed_as(test: Kunit, { init }: (typeof SHORTHANDS)[number]): void {
  const xtal = addFixed(test, 'xtal', 100);
  KUNIT_EXPECT_PTR_EQ(test, clk_hw_get_parent(addClock<Mux>(test, { init: init(xtal), selected: 1 })), xtal);
}

function a_clock_with_no_inputs_is_a_root(test: Kunit): void {
  const clk = clk_register(null, { init: CLK_HW_INIT_NO_PARENT('root', {}, 0) });
  KUNIT_ASSERT_NOT_ERR_OR_NULL(test, clk);
  KUNIT_EXPECT_FALSE(test, clockState(__clk_get_hw(clk)).orphan);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), 0);
  clk_unregister(clk);
}

export const registration = kunit_test_suite({
  name: 'clk-registration',
  test_cases: [
    KUNIT_CASE_PARAM(refuses_ops_that_do_not_go_together, KUNIT_ARRAY_PARAM_DESC(FLAWED, 'desc')),
    KUNIT_CASE_PARAM(warns_of_malformed_init_data, KUNIT_ARRAY_PARAM_DESC(MALFORMED, 'desc')),
    KUNIT_CASE(a_name_is_taken_once_and_stays_with_its_owner),
    KUNIT_CASE(copies_the_init_data_and_uses_it_up),
    KUNIT_CASE(init_comes_before_any_reading),
    KUNIT_CASE_PARAM(a_drivers_error_leaves_no_trace, KUNIT_ARRAY_PARAM_DESC(FAILING, 'desc')),
    KUNIT_CASE_PARAM(inputs_can_be_listed_as, KUNIT_ARRAY_PARAM_DESC(SHORTHANDS, 'desc')),
    KUNIT_CASE(a_clock_with_no_inputs_is_a_root),
  ],
});
