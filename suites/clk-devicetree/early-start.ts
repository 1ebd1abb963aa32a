/** `CLK_OF_DECLARE` and `of_clk_init`: providers that start at boot, before there are devices. */

import {
  KUNIT_CASE,
  KUNIT_CASE_PARAM,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_NOT_NULL,
  KUNIT_EXPECT_NULL,
  KUNIT_EXPECT_STREQ,
  type Kunit,
  kunit_add_action,
  kunit_release_action,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  __clk_lookup,
  CLK_OF_DECLARE,
  CLK_OF_DECLARE_DRIVER,
  clk_get_rate,
  clk_hw_unregister,
  clockTree,
  MHZ,
  of_clk_add_hw_provider,
  of_clk_del_provider,
  of_clk_hw_register,
  of_clk_hw_simple_get,
  of_clk_init,
} from '../api/clk.ts';
import {
  type DeviceNode,
  loadBaseTree,
  of_find_device_by_node,
  of_platform_default_populate,
  of_platform_depopulate,
} from '../api/of.ts';
import { addFixed } from '../helpers/clocks.ts';
import { nodeAt } from '../helpers/overlays.ts';
import { makePll } from '../helpers/pll.ts';
import { expectThrown } from '../helpers/thrown-by.ts';
import { needsModel } from '../releases.ts';

/** Boots on a board, where an overlay would make devices at once. What has started is stopped when the case ends. */
function loadBoard(test: Kunit, source: string): void {
  loadBaseTree(`/dts-v1/; / { ${source} };`);
  kunit_add_action(test, () => {
    of_platform_depopulate(null);
    nodeAt(test, '/').subtree().forEach(of_clk_del_provider);
    for (let [top] = clockTree(); top; [top] = clockTree()) clk_hw_unregister(top.hw);
  });
}

function early(name: string, properties = ''): string {
  return `${name}: ${name} { compatible = "test,early"; #clock-cells = <0>; ${properties} };`;
}

function startProvider(np: DeviceNode): void {
  const pll = makePll({ name: np.name });
  if (of_clk_hw_register(np, pll) === 0) of_clk_add_hw_provider(np, of_clk_hw_simple_get, pll);
}

/** Returns the nodes in the order in which they were started. */
function boot(declare = CLK_OF_DECLARE): string {
  const started: string[] = [];
  of_clk_init([
    declare('early', 'test,early', (np) => {
      started.push(np.name);
      startProvider(np);
    }),
  ]);
  return started.join(' ');
}

const OSC = early('osc');
const PLL = early('pll', 'clocks = <&osc>;');
const MUX = early('mux', 'clocks = <&osc>, <&pll>;');
const ABSENT = 'absent: absent { #clock-cells = <0>; };';

const BOARDS: readonly (readonly [desc: string, source: string, order: string])[] = [
  ['in tree order when that will do', OSC + PLL + MUX, 'osc pll mux'],
  ['inputs first when the tree is backwards', MUX + PLL + OSC, 'osc pll mux'],
  ['after every input, not just the first', OSC + MUX + PLL, 'osc pll mux'],
  ['in the next pass, not as soon as it could', PLL + OSC + early('rtc'), 'osc rtc pll'],
  [
    'regardless, and last, if an input never comes',
    early('phy', 'clocks = <&absent>;') + ABSENT + PLL + OSC,
    'osc pll phy',
  ],
  ['a cycle in tree order', early('a', 'clocks = <&b>;') + early('b', 'clocks = <&a>;') + OSC, 'osc a b'],
  ['all the rest in tree order once it forces one', PLL + early('osc', 'clocks = <&absent>;') + ABSENT, 'pll osc'],
  ['no disabled node, and waits for none', PLL + early('osc', 'status = "disabled";') + early('rtc'), 'pll rtc'],
  ['without looking past a null phandle', early('mux', 'clocks = <0>, <&osc>;') + OSC, 'mux osc'],
];

function starts(test: Kunit, [, source, order]: (typeof BOARDS)[number]): void {
  loadBoard(test, source);
  KUNIT_EXPECT_STREQ(test, boot(), order);
}

function an_input_that_comes_through_clock_ranges_hangs_the_boot(test: Kunit): void {
  needsModel(test, 'a quick way to tell an endless loop');
  loadBoard(test, `bus { clocks = <&osc>; clock-ranges; ${early('timer')} }; ${OSC}`);
  expectThrown(test, boot, /^KernelOops: hang/);
}

function a_started_node_gets_no_device(test: Kunit): void {
  loadBoard(test, `${OSC} uart { compatible = "test,uart"; };`);
  boot();
  of_platform_default_populate();
  KUNIT_EXPECT_NULL(test, of_find_device_by_node(nodeAt(test, '/osc')));
  KUNIT_EXPECT_NOT_NULL(test, of_find_device_by_node(nodeAt(test, '/uart')));
}

function the_driver_form_gets_a_device_as_well(test: Kunit): void {
  loadBoard(test, OSC);
  KUNIT_EXPECT_STREQ(test, boot(CLK_OF_DECLARE_DRIVER), 'osc');
  of_platform_default_populate();
  KUNIT_EXPECT_NOT_NULL(test, of_find_device_by_node(nodeAt(test, '/osc')));
}

function the_closest_compatible_chooses_the_entry(test: Kunit): void {
  loadBoard(test, 'cc { compatible = "test,cc-v2", "test,cc"; };');
  const called: string[] = [];
  of_clk_init(['test,cc', 'test,cc-v2'].map((name) => CLK_OF_DECLARE(name, name, () => called.push(name))));
  KUNIT_EXPECT_STREQ(test, called.join(), 'test,cc-v2');
}

function assigned_rates_apply_to_a_node_that_adds_no_provider(test: Kunit): void {
  loadBoard(test, `${OSC} timer { compatible = "test,timer"; assigned-clocks = <&osc>; assigned-clock-rates = <9>; };`);
  boot();
  of_clk_init([CLK_OF_DECLARE('timer', 'test,timer', () => {})]);
  KUNIT_EXPECT_EQ(test, clk_get_rate(__clk_lookup('osc')), 9);
}

const FIXED_CLOCKS = `
  half { compatible = "fixed-factor-clock"; #clock-cells = <0>; clocks = <&xo>; clock-mult = <1>; clock-div = <2>; };
  xo: xo { compatible = "fixed-clock"; #clock-cells = <0>; clock-frequency = <38400000>; };`;

function the_built_in_table_starts_the_fixed_clocks(test: Kunit): void {
  loadBoard(test, FIXED_CLOCKS);
  of_clk_init(null);
  KUNIT_EXPECT_EQ(test, clk_get_rate(__clk_lookup('half')), 19_200_000);
}

function a_fixed_factor_that_failed_to_register_is_tried_again_as_a_device(test: Kunit): void {
  loadBoard(test, FIXED_CLOCKS);
  const namesake = addFixed(test, 'half', MHZ);
  of_clk_init(null);
  kunit_release_action(test, clk_hw_unregister, namesake);
  of_platform_default_populate();
  KUNIT_EXPECT_EQ(test, clk_get_rate(__clk_lookup('half')), 19_200_000);
}

export const earlyStart = kunit_test_suite({
  name: 'clk_of_init',
  test_cases: [
    KUNIT_CASE_PARAM(starts, BOARDS, ([desc]) => desc),
    KUNIT_CASE(an_input_that_comes_through_clock_ranges_hangs_the_boot),
    KUNIT_CASE(a_started_node_gets_no_device),
    KUNIT_CASE(the_driver_form_gets_a_device_as_well),
    KUNIT_CASE(the_closest_compatible_chooses_the_entry),
    KUNIT_CASE(assigned_rates_apply_to_a_node_that_adds_no_provider),
    KUNIT_CASE(the_built_in_table_starts_the_fixed_clocks),
    KUNIT_CASE(a_fixed_factor_that_failed_to_register_is_tried_again_as_a_device),
  ],
});
