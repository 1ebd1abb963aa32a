/** `assigned-clock-sscs`: three cells a clock, for modulation in Hz, spread in 0.01% and method. */

import {
  KUNIT_CASE,
  KUNIT_CASE_PARAM,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_STREQ,
  type Kunit,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  CLK_SPREAD_CENTER,
  CLK_SPREAD_DOWN,
  CLK_SPREAD_UP,
  type ClkHw,
  type ClkOps,
  clk_hw_set_spread_spectrum,
  failClockOp,
} from '../api/clk.ts';
import { addClock } from '../helpers/clocks.ts';

import { type Assignment, assign, onEachNode } from './assignments.ts';

const CENTRED = `10000 300 ${CLK_SPREAD_CENTER}`;
const UPWARD = `20000 400 ${CLK_SPREAD_UP}`;
const FROM_BOOT = `50000 600 ${CLK_SPREAD_DOWN}`;

/** `setting` is its hardware, written as the cells are. */
interface SpreadClock extends ClkHw {
  setting: string;
}

const SPREAD_OPS: ClkOps = {
  set_spread_spectrum(hw: SpreadClock, { modfreq_hz, spread_bp, method }) {
    hw.setting = `${modfreq_hz} ${spread_bp} ${method}`;
    return 0;
  },
};

function addSpreadClock(test: Kunit, name: string): SpreadClock {
  return addClock(test, { init: { name, ops: SPREAD_OPS }, setting: FROM_BOOT });
}

const ONE = onEachNode('assigns', `assigned-clocks = <&clk>; assigned-clock-sscs = <${CENTRED}>;`);

const MULTIPLE = onEachNode(
  'assigns',
  `assigned-clocks = <&clk 0>, <&clk 1>; assigned-clock-sscs = <${CENTRED}>, <${UPWARD}>;`,
);

const SKIPPED = [
  ...onEachNode('missing assigned-clocks', `assigned-clock-sscs = <${CENTRED}>;`),
  ...onEachNode('assigned-clock-sscs of zero', 'assigned-clocks = <&clk>; assigned-clock-sscs = <0 0 0>;'),
  ...onEachNode('assigned-clocks null phandle', `assigned-clocks = <0>; assigned-clock-sscs = <${CENTRED}>;`),
];

function clk_assigned_sscs_assigns_one(test: Kunit, assignment: Assignment): void {
  const clk0 = addSpreadClock(test, 'clk0');
  assign(test, assignment, clk0);
  KUNIT_EXPECT_STREQ(test, clk0.setting, CENTRED);
}

function clk_assigned_sscs_assigns_multiple(test: Kunit, assignment: Assignment): void {
  const [clk0, clk1] = [addSpreadClock(test, 'clk0'), addSpreadClock(test, 'clk1')];
  assign(test, assignment, [clk0, clk1]);
  KUNIT_EXPECT_STREQ(test, clk0.setting, CENTRED);
  KUNIT_EXPECT_STREQ(test, clk1.setting, UPWARD);
}

function clk_assigned_sscs_skips(test: Kunit, assignment: Assignment): void {
  const clk0 = addSpreadClock(test, 'clk0');
  assign(test, assignment, clk0);
  KUNIT_EXPECT_STREQ(test, clk0.setting, FROM_BOOT);
}

function a_list_that_is_cut_short_is_ignored(test: Kunit): void {
  const clk0 = addSpreadClock(test, 'clk0');
  assign(
    test,
    { node: 'provider', properties: `assigned-clocks = <&clk>; assigned-clock-sscs = <${CENTRED} 1>;` },
    clk0,
  );
  KUNIT_EXPECT_STREQ(test, clk0.setting, FROM_BOOT);
}

function a_refusal_does_not_stop_the_rest(test: Kunit): void {
  const [clk0, clk1] = [addSpreadClock(test, 'clk0'), addSpreadClock(test, 'clk1')];
  failClockOp(clk0, 'set_spread_spectrum');
  assign(test, MULTIPLE[0], [clk0, clk1]);
  KUNIT_EXPECT_STREQ(test, clk1.setting, UPWARD);
}

function a_null_clock_takes_any_setting(test: Kunit): void {
  const setting = { modfreq_hz: 10_000, spread_bp: 300, method: CLK_SPREAD_CENTER };
  KUNIT_EXPECT_EQ(test, clk_hw_set_spread_spectrum(null, setting), 0);
}

export const assignedSscs = kunit_test_suite({
  name: 'clk_assigned_sscs',
  test_cases: [
    KUNIT_CASE_PARAM(clk_assigned_sscs_assigns_one, ONE, ({ desc }) => desc),
    KUNIT_CASE_PARAM(clk_assigned_sscs_assigns_multiple, MULTIPLE, ({ desc }) => desc),
    KUNIT_CASE_PARAM(clk_assigned_sscs_skips, SKIPPED, ({ desc }) => desc),
  ],
});

export const spreadSpectrum = kunit_test_suite({
  name: 'clk_spread_spectrum',
  test_cases: [
    KUNIT_CASE(a_list_that_is_cut_short_is_ignored),
    KUNIT_CASE(a_refusal_does_not_stop_the_rest),
    KUNIT_CASE(a_null_clock_takes_any_setting),
  ],
});
