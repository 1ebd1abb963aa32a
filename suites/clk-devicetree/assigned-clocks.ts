/** `assigned-clock-parents`, and the rules that all the `assigned-` properties follow. */

import {
  KUNIT_CASE,
  KUNIT_CASE_PARAM,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_STREQ,
  type Kunit,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  CLK_SET_RATE_NO_REPARENT,
  CLK_SET_RATE_PARENT,
  EINVAL,
  ENOENT,
  EPROBE_DEFER,
  failClockOp,
  GHZ,
  MHZ,
  of_clk_add_hw_provider,
  of_clk_get,
  of_clk_hw_simple_get,
  of_clk_set_defaults,
} from '../api/clk.ts';
import { addFixed, addMux, addPll, parentName, type Registered } from '../helpers/clocks.ts';
import type { Mux } from '../helpers/mux.ts';
import { addDriver, addNodes, addProvider, driverFor, found, nodeAt } from '../helpers/overlays.ts';
import type { Pll } from '../helpers/pll.ts';
import { needsRelease } from '../releases.ts';

interface Board {
  readonly mux: Registered<Mux>;
  readonly pll: Registered<Pll>;
  readonly stranger: Registered<Pll>;
}

/** `/cc` provides a mux (0), its inputs `osc` (1) and `pll` (2), and a clock that is none of them (3). */
function addBoard(test: Kunit, properties: string): Board {
  addNodes(
    test,
    `cc: cc { #clock-cells = <1>; };
     late: late { #clock-cells = <0>; };
     uart: uart { compatible = "test,uart"; #clock-cells = <0>; ${properties} };`,
  );
  const osc = addFixed(test, 'osc', 24 * MHZ);
  const pll = addPll(test, 'pll', { rate: 100 * MHZ, max: 8 * GHZ });
  const mux = addMux(test, 'mux', ['osc', 'pll'], { flags: CLK_SET_RATE_PARENT | CLK_SET_RATE_NO_REPARENT });
  const stranger = addPll(test, 'stranger', { rate: MHZ });
  addProvider(test, '/cc', [mux, osc, pll, stranger]);
  return { mux, pll, stranger };
}

function applyDefaults(test: Kunit): number {
  return of_clk_set_defaults(nodeAt(test, '/uart'), false);
}

function a_parent_is_set_before_the_driver_probes(test: Kunit): void {
  const { mux } = addBoard(test, 'assigned-clocks = <&cc 0>; assigned-clock-parents = <&cc 2>;');
  const seen: (string | null)[] = [];
  KUNIT_EXPECT_STREQ(test, parentName(mux), 'osc');
  addDriver(
    test,
    driverFor('test,uart', () => {
      seen.push(parentName(mux));
      return 0;
    }),
  );
  KUNIT_EXPECT_STREQ(test, seen.join(), 'pll');
}

function parents_are_set_before_rates(test: Kunit): void {
  const { pll } = addBoard(
    test,
    'assigned-clocks = <&cc 0>; assigned-clock-rates = <48000000>; assigned-clock-parents = <&cc 2>;',
  );
  KUNIT_EXPECT_EQ(test, applyDefaults(test), 0);
  KUNIT_EXPECT_EQ(test, pll.rate, 48 * MHZ);
}

function a_null_parent_and_a_zero_rate_hold_a_place(test: Kunit): void {
  const { mux, pll } = addBoard(
    test,
    `assigned-clocks = <&cc 2>, <&cc 0>;
     assigned-clock-parents = <0>, <&cc 2>;
     assigned-clock-rates = <48000000>, <0>;`,
  );
  KUNIT_EXPECT_EQ(test, applyDefaults(test), 0);
  KUNIT_EXPECT_STREQ(test, parentName(mux), 'pll');
  KUNIT_EXPECT_EQ(test, pll.rate, 48 * MHZ);
}

function a_64_bit_rate_wins_and_may_pass_32_bits(test: Kunit): void {
  const { pll } = addBoard(
    test,
    'assigned-clocks = <&cc 2>; assigned-clock-rates = <1000>; assigned-clock-rates-u64 = /bits/ 64 <5000000000>;',
  );
  KUNIT_EXPECT_EQ(test, applyDefaults(test), 0);
  KUNIT_EXPECT_EQ(test, pll.rate, 5 * GHZ);
}

function both_lists_go_through_a_clock_map(test: Kunit): void {
  needsRelease(test, '7.4', 'clock-map');
  const { mux } = addBoard(
    test,
    `assigned-clocks = <&slot 7>; assigned-clock-parents = <&slot 8>;
     slot: slot { #clock-cells = <1>; clock-map = <7 &cc 0>, <8 &cc 2>; };`,
  );
  KUNIT_EXPECT_EQ(test, applyDefaults(test), 0);
  KUNIT_EXPECT_STREQ(test, parentName(mux), 'pll');
}

function a_refusal_does_not_stop_the_rest(test: Kunit): void {
  const { mux, pll, stranger } = addBoard(
    test,
    `assigned-clocks = <&cc 0>, <&cc 3>, <&cc 2>;
     assigned-clock-parents = <&cc 3>;
     assigned-clock-rates = <0>, <1000>, <48000000>;`,
  );
  failClockOp(stranger, 'determine_rate');
  KUNIT_EXPECT_EQ(test, applyDefaults(test), 0);
  KUNIT_EXPECT_STREQ(test, parentName(mux), 'osc');
  KUNIT_EXPECT_EQ(test, stranger.rate, MHZ);
  KUNIT_EXPECT_EQ(test, pll.rate, 48 * MHZ);
}

const PARENT = 'assigned-clock-parents = <&cc 2>;';
const RATE = 'assigned-clock-rates = <48000000>;';
const SSC = 'assigned-clock-sscs = <10000 300 1>;';

const UNAPPLIED: readonly (readonly [desc: string, properties: string, result: number])[] = [
  ['a parent that is still to come', 'assigned-clocks = <&cc 0>; assigned-clock-parents = <&late>;', -EPROBE_DEFER],
  ['a parent that its provider lacks', 'assigned-clocks = <&cc 0>; assigned-clock-parents = <&cc 9>;', -EINVAL],
  ['a parent with a cell missing', 'assigned-clocks = <&cc 0>; assigned-clock-parents = <&cc>;', 0],
  ['a parent for no clock', PARENT, -ENOENT],
  ['a parent for a clock that is still to come', `assigned-clocks = <&late>; ${PARENT}`, -EPROBE_DEFER],
  ['a parent for a clock that its provider lacks', `assigned-clocks = <&cc 9>; ${PARENT}`, -EINVAL],
  ['a rate for a clock that is still to come', `assigned-clocks = <&late>; ${RATE}`, -EPROBE_DEFER],
  ['a rate for a clock that its provider lacks', `assigned-clocks = <&cc 9>; ${RATE}`, -EINVAL],
  ['a rate for a clock with a cell missing', `assigned-clocks = <&cc>; ${RATE}`, -EINVAL],
  ['a spread for a clock that is still to come', `assigned-clocks = <&late>; ${SSC}`, -EPROBE_DEFER],
  ['a spread for a clock that has no such op', `assigned-clocks = <&cc 2>; ${SSC}`, 0],
  // A node's own clocks do not exist before its probe, so the list is dropped from the first of them on.
  ['parents from its own on', 'assigned-clocks = <&cc 0>, <&cc 0>; assigned-clock-parents = <&uart>, <&cc 2>;', 0],
  [
    'parents from its own clock on',
    'assigned-clocks = <&uart>, <&cc 0>; assigned-clock-parents = <&cc 2>, <&cc 2>;',
    0,
  ],
  ['rates from its own clock on', 'assigned-clocks = <&uart>, <&cc 2>; assigned-clock-rates = <1>, <2>;', 0],
];

function changes_nothing_for(test: Kunit, [, properties, result]: (typeof UNAPPLIED)[number]): void {
  if (properties.includes(SSC)) needsRelease(test, '7.3', 'assigned-clock-sscs');
  const { mux, pll } = addBoard(test, properties);
  KUNIT_EXPECT_EQ(test, applyDefaults(test), result);
  KUNIT_EXPECT_STREQ(test, parentName(mux), 'osc');
  KUNIT_EXPECT_EQ(test, pll.rate, 100 * MHZ);
}

function a_provider_finishes_its_own_list_when_it_is_added(test: Kunit): void {
  const { pll } = addBoard(test, 'assigned-clocks = <&uart>, <&cc 2>; assigned-clock-rates = <115200>, <48000000>;');
  const baud = addPll(test, 'baud');
  addProvider(test, '/uart', baud);
  KUNIT_EXPECT_EQ(test, baud.rate, 115_200);
  KUNIT_EXPECT_EQ(test, pll.rate, 48 * MHZ);
}

function a_provider_whose_list_fails_is_not_added(test: Kunit): void {
  addBoard(test, `clocks = <&uart>; assigned-clocks = <&late>; ${RATE}`);
  const uart = nodeAt(test, '/uart');
  KUNIT_EXPECT_EQ(test, of_clk_add_hw_provider(uart, of_clk_hw_simple_get, addPll(test, 'baud')), -EPROBE_DEFER);
  KUNIT_EXPECT_STREQ(test, found(of_clk_get(uart, 0)), '-EPROBE_DEFER');
}

export const assignedClocks = kunit_test_suite({
  name: 'clk_assigned_clocks',
  test_cases: [
    KUNIT_CASE(a_parent_is_set_before_the_driver_probes),
    KUNIT_CASE(parents_are_set_before_rates),
    KUNIT_CASE(a_null_parent_and_a_zero_rate_hold_a_place),
    KUNIT_CASE(a_64_bit_rate_wins_and_may_pass_32_bits),
    KUNIT_CASE(both_lists_go_through_a_clock_map),
    KUNIT_CASE(a_refusal_does_not_stop_the_rest),
    KUNIT_CASE_PARAM(changes_nothing_for, UNAPPLIED, ([desc]) => desc),
    KUNIT_CASE(a_provider_finishes_its_own_list_when_it_is_added),
    KUNIT_CASE(a_provider_whose_list_fails_is_not_added),
  ],
});
