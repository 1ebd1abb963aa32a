/** The global names of a node's inputs: `clock-output-names` and `clock-indices`. */

import {
  KUNIT_CASE,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_NULL,
  KUNIT_EXPECT_STREQ,
  type Kunit,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  CLK_IS_CRITICAL,
  CLK_SET_RATE_GATE,
  EINVAL,
  MHZ,
  of_clk_detect_critical,
  of_clk_get_parent_count,
  of_clk_get_parent_name,
  of_clk_parent_fill,
} from '../api/clk.ts';
import type { DeviceNode } from '../api/of.ts';
import { addFixed } from '../helpers/clocks.ts';
import { addNodes, addProvider, nodeAt } from '../helpers/overlays.ts';

/** Returns a consumer of `clocks`, in which `&cc` is a provider with `properties`. */
function addConsumer(test: Kunit, properties: string, clocks: string): DeviceNode {
  addNodes(test, `cc: cc@100 { ${properties} }; consumer { clocks = ${clocks}; };`);
  return nodeAt(test, '/consumer');
}

function namesOf(np: DeviceNode): string {
  const count = of_clk_get_parent_count(np);
  return Array.from({ length: count }, (_, index) => of_clk_get_parent_name(np, index) ?? 'null').join(' ');
}

const TWO_NAMES = '#clock-cells = <1>; clock-output-names = "bus", "cpu";';

function the_cell_picks_from_clock_output_names(test: Kunit): void {
  const consumer = addConsumer(test, TWO_NAMES, '<&cc 1>, <&cc 0>, <&cc 2>, <0>');
  KUNIT_EXPECT_STREQ(test, namesOf(consumer), 'cpu bus null null');
  KUNIT_EXPECT_NULL(test, of_clk_get_parent_name(consumer, 4));
}

function clock_indices_numbers_the_names(test: Kunit): void {
  const consumer = addConsumer(test, `${TWO_NAMES} clock-indices = <20>, <10>;`, '<&cc 10>, <&cc 20>, <&cc 1>');
  KUNIT_EXPECT_STREQ(test, namesOf(consumer), 'cpu bus null');
}

function the_provider_is_asked_only_for_an_output_with_no_name(test: Kunit): void {
  const consumer = addConsumer(test, TWO_NAMES, '<&cc 0>, <&cc 2>, <&cc 3>');
  addProvider(test, '/cc@100', [addFixed(test, 'renamed', MHZ), null, addFixed(test, 'gpu', MHZ), null]);
  KUNIT_EXPECT_STREQ(test, namesOf(consumer), 'bus gpu null');
}

function a_lone_output_is_named_after_its_node_until_it_exists(test: Kunit): void {
  const consumer = addConsumer(test, '#clock-cells = <0>;', '<&cc>');
  KUNIT_EXPECT_STREQ(test, namesOf(consumer), 'cc');
  addProvider(test, '/cc@100', addFixed(test, 'osc', MHZ));
  KUNIT_EXPECT_STREQ(test, namesOf(consumer), 'osc');
}

function a_missing_or_broken_list_counts_as_empty(test: Kunit): void {
  KUNIT_EXPECT_EQ(test, of_clk_get_parent_count(addConsumer(test, TWO_NAMES, '<&cc 0>, <&cc>')), 0);
  KUNIT_EXPECT_EQ(test, of_clk_get_parent_count(nodeAt(test, '/cc@100')), 0);
}

function filling_stops_at_the_first_input_with_no_name(test: Kunit): void {
  const consumer = addConsumer(test, TWO_NAMES, '<&cc 1>, <&cc 0>, <&cc 2>, <&cc 0>');
  const [one, four] = [[''], ['', '', '', '']];
  KUNIT_EXPECT_EQ(test, of_clk_parent_fill(consumer, one), 1);
  KUNIT_EXPECT_STREQ(test, one.join(), 'cpu');
  KUNIT_EXPECT_EQ(test, of_clk_parent_fill(consumer, four), 2);
  KUNIT_EXPECT_STREQ(test, four.join(), 'cpu,bus,,');
}

function clock_critical_marks_outputs_by_number(test: Kunit): void {
  addNodes(test, 'cc { clock-critical = <1>, <3>; };');
  const flagsOf = (index: number): number => {
    const flags = { value: CLK_SET_RATE_GATE };
    KUNIT_EXPECT_EQ(test, of_clk_detect_critical(nodeAt(test, '/cc'), index, flags), 0);
    return flags.value;
  };
  KUNIT_EXPECT_EQ(test, flagsOf(3), CLK_SET_RATE_GATE | CLK_IS_CRITICAL);
  KUNIT_EXPECT_EQ(test, flagsOf(2), CLK_SET_RATE_GATE);
  KUNIT_EXPECT_EQ(test, of_clk_detect_critical(null, 1, { value: 0 }), -EINVAL);
}

export const outputNames = kunit_test_suite({
  name: 'clk_of_output_names',
  test_cases: [
    KUNIT_CASE(the_cell_picks_from_clock_output_names),
    KUNIT_CASE(clock_indices_numbers_the_names),
    KUNIT_CASE(the_provider_is_asked_only_for_an_output_with_no_name),
    KUNIT_CASE(a_lone_output_is_named_after_its_node_until_it_exists),
    KUNIT_CASE(a_missing_or_broken_list_counts_as_empty),
    KUNIT_CASE(filling_stops_at_the_first_input_with_no_name),
    KUNIT_CASE(clock_critical_marks_outputs_by_number),
  ],
});
