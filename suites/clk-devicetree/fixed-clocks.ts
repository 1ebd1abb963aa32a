/** The two bindings that need no driver of the board's own: `fixed-clock` and `fixed-factor-clock`. */

import {
  KUNIT_ASSERT_EQ,
  KUNIT_ASSERT_NOT_ERR_OR_NULL,
  KUNIT_CASE,
  KUNIT_CASE_PARAM,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_FALSE,
  KUNIT_EXPECT_NOT_NULL,
  KUNIT_EXPECT_NULL,
  KUNIT_EXPECT_STREQ,
  type Kunit,
  kunit_add_action,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  __clk_get_name,
  __clk_lookup,
  type Clk,
  clk_get_accuracy,
  clk_get_parent,
  clk_get_rate,
  clk_put,
  clockTree,
  MHZ,
  of_clk_get,
  of_clk_get_from_provider,
} from '../api/clk.ts';
import { device_is_bound, of_overlay_fdt_apply, of_overlay_remove } from '../api/of.ts';
import { addFixed } from '../helpers/clocks.ts';
import { addNodes, addProvider, deviceAt, found, nodeAt } from '../helpers/overlays.ts';

const FIXED = 'compatible = "fixed-clock"; #clock-cells = <0>;';
const FACTOR = 'compatible = "fixed-factor-clock"; #clock-cells = <0>;';
const OSC = `osc: osc { ${FIXED} clock-frequency = <24000000>; clock-accuracy = <100>; };`;
const PLL = `pll { ${FACTOR} clocks = <&osc>; clock-mult = <25>; clock-div = <3>; };`;

function outputOf(test: Kunit, path: string): Clk {
  const clk = of_clk_get_from_provider({ np: nodeAt(test, path), args: [] });
  KUNIT_ASSERT_NOT_ERR_OR_NULL(test, clk);
  kunit_add_action(test, clk_put, clk);
  return clk;
}

function a_fixed_clock_has_the_rate_and_accuracy_of_its_node(test: Kunit): void {
  addNodes(test, OSC);
  const osc = outputOf(test, '/osc');
  KUNIT_EXPECT_EQ(test, clk_get_rate(osc), 24 * MHZ);
  KUNIT_EXPECT_EQ(test, clk_get_accuracy(osc), 100);
}

function a_fixed_factor_scales_its_input(test: Kunit, source: string): void {
  addNodes(test, source);
  const pll = outputOf(test, '/pll');
  KUNIT_EXPECT_STREQ(test, __clk_get_name(clk_get_parent(pll)), 'osc');
  KUNIT_EXPECT_EQ(test, clk_get_rate(pll), 200 * MHZ);
  KUNIT_EXPECT_EQ(test, clk_get_accuracy(pll), 100);
}

function a_fixed_factor_is_an_orphan_until_its_input_exists(test: Kunit): void {
  addNodes(test, `osc: osc { #clock-cells = <0>; }; ${PLL}`);
  const pll = outputOf(test, '/pll');
  KUNIT_EXPECT_EQ(test, clk_get_rate(pll), 0);
  addProvider(test, '/osc', addFixed(test, 'crystal', 12 * MHZ));
  KUNIT_EXPECT_EQ(test, clk_get_rate(pll), 100 * MHZ);
}

function the_name_is_the_output_name_or_else_that_of_the_node(test: Kunit): void {
  addNodes(
    test,
    `osc: osc@1 { ${FIXED} clock-frequency = <1>; };
     osc@2 { ${FIXED} clock-frequency = <1>; clock-output-names = "sleep"; };
     div@1 { ${FACTOR} clocks = <&osc>; clock-mult = <1>; clock-div = <1>; };
     div@2 { ${FACTOR} clocks = <&osc>; clock-mult = <1>; clock-div = <1>; clock-output-names = "half"; };`,
  );
  const names = ['/osc@1', '/osc@2', '/div@1', '/div@2'].map((path) => __clk_get_name(outputOf(test, path)));
  KUNIT_EXPECT_STREQ(test, names.join(' '), 'osc sleep div half');
}

const UNUSABLE: readonly (readonly [desc: string, properties: string])[] = [
  ['no clock-frequency', FIXED],
  ['no clock-mult', `${FACTOR} clock-div = <2>;`],
  ['no clock-div', `${FACTOR} clock-mult = <2>;`],
  ['a fixed clock with a name that is taken', `${FIXED} clock-frequency = <1>; clock-output-names = "osc";`],
  [
    'a fixed factor with a name that is taken',
    `${FACTOR} clock-mult = <1>; clock-div = <1>; clock-output-names = "osc";`,
  ],
  [
    'an assignment to itself that fails',
    `${FIXED} clock-frequency = <1>; assigned-clocks = <0>; assigned-clock-parents = <&bad>;`,
  ],
];

function a_node_gives_no_clock_with(test: Kunit, [, properties]: (typeof UNUSABLE)[number]): void {
  addNodes(test, `${OSC} bad: bad { clocks = <&osc>; ${properties} }; consumer { clocks = <&bad>; };`);
  KUNIT_EXPECT_FALSE(test, device_is_bound(deviceAt(test, '/bad')));
  KUNIT_EXPECT_STREQ(test, found(of_clk_get(nodeAt(test, '/consumer'), 0)), '-EPROBE_DEFER');
  KUNIT_EXPECT_NULL(test, __clk_lookup('bad'));
}

function the_clocks_go_with_their_overlay(test: Kunit): void {
  const id = { value: 0 };
  KUNIT_ASSERT_EQ(test, of_overlay_fdt_apply(`/dts-v1/; /plugin/; &{/} { ${OSC} ${PLL} };`, id), 0);
  KUNIT_EXPECT_NOT_NULL(test, __clk_lookup('pll'));
  KUNIT_EXPECT_EQ(test, of_overlay_remove(id), 0);
  KUNIT_EXPECT_EQ(test, clockTree().length, 0);
}

export const fixedClocks = kunit_test_suite({
  name: 'clk_of_fixed_clocks',
  test_cases: [
    KUNIT_CASE(a_fixed_clock_has_the_rate_and_accuracy_of_its_node),
    KUNIT_CASE_PARAM(a_fixed_factor_scales_its_input, [OSC + PLL, PLL + OSC], (source) =>
      source.startsWith(OSC) ? 'input first' : 'input last',
    ),
    KUNIT_CASE(a_fixed_factor_is_an_orphan_until_its_input_exists),
    KUNIT_CASE(the_name_is_the_output_name_or_else_that_of_the_node),
    KUNIT_CASE_PARAM(a_node_gives_no_clock_with, UNUSABLE, ([desc]) => desc),
    KUNIT_CASE(the_clocks_go_with_their_overlay),
  ],
});
