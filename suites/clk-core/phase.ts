/** A clock's phase. */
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
  CLK_SET_RATE_PARENT,
  clk_get_phase,
  clk_set_phase,
  clockState,
  EINVAL,
  EIO,
  ETIMEDOUT,
  failClockOp,
} from '../api/clk.ts';
import { addPassthrough, addPll } from '../helpers/clocks.ts';

const ANGLES = [
  { desc: 'within a turn', asked: 359, set: 359 },
  { desc: 'a whole turn', asked: 360, set: 0 },
  { desc: 'more than a turn', asked: 450, set: 90 },
  { desc: 'backwards', asked: -450, set: 270 },
];

function the_driver_is_given_0_to_359(test: Kunit, { asked, set }: (typeof ANGLES)[number]): void {
  const pll = addPll(test, 'pll', { phase: 45 });
  KUNIT_ASSERT_EQ(test, clk_set_phase(pll.clk, asked), 0);
  KUNIT_EXPECT_EQ(test, pll.phase, set);
  KUNIT_EXPECT_EQ(test, clockState(pll).phase, set);
}

function is_read_at_registration_and_on_every_call(test: Kunit): void {
  const pll = addPll(test, 'pll', { phase: 45 });
  KUNIT_EXPECT_EQ(test, clockState(pll).phase, 45);
  pll.phase = 0;
  KUNIT_EXPECT_EQ(test, clk_get_phase(pll.clk), 0);
  KUNIT_EXPECT_EQ(test, clockState(pll).phase, 0);
}

function is_not_inherited_or_handed_on(test: Kunit): void {
  const pll = addPll(test, 'pll', { phase: 45 });
  const { clk } = addPassthrough(test, 'gate', 'pll', CLK_SET_RATE_PARENT);
  KUNIT_EXPECT_EQ(test, clk_get_phase(clk), 0);
  KUNIT_EXPECT_EQ(test, clk_set_phase(clk, 90), -EINVAL);
  KUNIT_EXPECT_EQ(test, pll.phase, 45);
}

function a_drivers_error_is_returned_and_not_cached(test: Kunit): void {
  const pll = addPll(test, 'pll', { phase: 45 });
  failClockOp(pll, 'set_phase');
  failClockOp(pll, 'get_phase', -ETIMEDOUT);
  KUNIT_EXPECT_EQ(test, clk_set_phase(pll.clk, 90), -EIO);
  KUNIT_EXPECT_EQ(test, clk_get_phase(pll.clk), -ETIMEDOUT);
  KUNIT_EXPECT_EQ(test, clockState(pll).phase, 45);
}

export const phase = kunit_test_suite({
  name: 'clk-phase',
  test_cases: [
    KUNIT_CASE_PARAM(the_driver_is_given_0_to_359, KUNIT_ARRAY_PARAM_DESC(ANGLES, 'desc')),
    KUNIT_CASE(is_read_at_registration_and_on_every_call),
    KUNIT_CASE(is_not_inherited_or_handed_on),
    KUNIT_CASE(a_drivers_error_is_returned_and_not_cached),
  ],
});
