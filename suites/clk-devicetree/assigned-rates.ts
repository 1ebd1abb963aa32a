/** `assigned-clock-rates` and its 64-bit form. */
import { KUNIT_CASE_PARAM, KUNIT_EXPECT_EQ, type Kunit, kunit_test_suite } from '../../kunit/index.ts';
import { addPll } from '../helpers/clocks.ts';
import { type Assignment, assign, onEachNode } from './assignments.ts';

const RATE_0 = 1_600_000;
const RATE_1 = 9_700_000;

function inBothWidths(clocks: string, rates: string): Assignment[] {
  return [
    ...onEachNode('assigns', `assigned-clocks = ${clocks}; assigned-clock-rates = <${rates}>;`),
    ...onEachNode('assigns u64', `assigned-clocks = ${clocks}; assigned-clock-rates-u64 = /bits/ 64 <${rates}>;`),
  ];
}

const SKIPPED: readonly Assignment[] = [
  ...onEachNode('missing assigned-clocks', `assigned-clock-rates = <${RATE_0}>;`),
  ...onEachNode('assigned-clock-rates of zero', 'assigned-clocks = <&clk>; assigned-clock-rates = <0>;'),
  // Mainline gives both of these the provider's description.
  ...onEachNode('', `assigned-clocks = <0>; assigned-clock-rates = <${RATE_0}>;`).map((assignment) => ({
    ...assignment,
    desc: 'provider assigned-clocks null phandle',
  })),
];

function clk_assigned_rates_assigns_one(test: Kunit, assignment: Assignment): void {
  const clk0 = addPll(test, 'clk0');
  assign(test, assignment, clk0);
  KUNIT_EXPECT_EQ(test, clk0.rate, RATE_0);
}

function clk_assigned_rates_assigns_multiple(test: Kunit, assignment: Assignment): void {
  const [clk0, clk1] = [addPll(test, 'clk0'), addPll(test, 'clk1')];
  assign(test, assignment, [clk0, clk1]);
  KUNIT_EXPECT_EQ(test, clk0.rate, RATE_0);
  KUNIT_EXPECT_EQ(test, clk1.rate, RATE_1);
}

function clk_assigned_rates_skips(test: Kunit, assignment: Assignment): void {
  const clk0 = addPll(test, 'clk0', { rate: 3000 });
  assign(test, assignment, clk0);
  KUNIT_EXPECT_EQ(test, clk0.rate, 3000);
}

export const assignedRates = kunit_test_suite({
  name: 'clk_assigned_rates',
  test_cases: [
    KUNIT_CASE_PARAM(clk_assigned_rates_assigns_one, inBothWidths('<&clk>', `${RATE_0}`), ({ desc }) => desc),
    KUNIT_CASE_PARAM(
      clk_assigned_rates_assigns_multiple,
      inBothWidths('<&clk 0>, <&clk 1>', `${RATE_0} ${RATE_1}`),
      ({ desc }) => desc,
    ),
    KUNIT_CASE_PARAM(clk_assigned_rates_skips, SKIPPED, ({ desc }) => desc),
  ],
});
