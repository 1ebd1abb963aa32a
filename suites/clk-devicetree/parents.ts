/** A `parent_data` entry is resolved by the node, then by clkdev, and only then by its global name. */

import {
  KUNIT_CASE,
  KUNIT_CASE_PARAM,
  KUNIT_EXPECT_EQ,
  type Kunit,
  kunit_add_action,
  kunit_test_suite,
} from '../../kunit/index.ts';
import { type ClkHw, type ClkParentData, clk_set_parent, clkdev_drop, clkdev_hw_create, MHZ } from '../api/clk.ts';
import { addClock, addFixed, parentName } from '../helpers/clocks.ts';
import { addNodes, addProvider, deviceAt } from '../helpers/overlays.ts';

const NODES = `
  pmic: pmic { #clock-cells = <1>; };
  off: off { #clock-cells = <0>; status = "disabled"; };
  late: late { #clock-cells = <0>; };
  cc {
    compatible = "test,cc";
    clocks = <&pmic 0>, <&pmic 1>, <&pmic 2>, <&off>, <&late>;
    clock-names = "xo", "gap", "refused", "off", "late";
  };`;

const ENTRIES: readonly (readonly [desc: string, entry: ClkParentData, parent: string | null])[] = [
  ['fw_name outranks index', { fw_name: 'xo', index: 4 }, 'pmic_xo'],
  ['an index that is left out is 0', { name: 'global' }, 'pmic_xo'],
  ['an index of -1 is none', { name: 'global', index: -1 }, 'global'],
  ['an index past the list', { name: 'global', index: 5 }, 'global'],
  ['a fw_name that only clkdev has', { fw_name: 'aux', name: 'global' }, 'from_clkdev'],
  ['a disabled provider', { fw_name: 'off', name: 'global' }, 'global'],
  ['a provider that is still to come', { fw_name: 'late', name: 'global' }, null],
  ['a gap in the provider', { fw_name: 'gap', name: 'global' }, null],
  ['a cell that the provider refuses', { fw_name: 'refused', name: 'global' }, null],
];

function resolves(test: Kunit, [, entry, parent]: (typeof ENTRIES)[number]): void {
  addNodes(test, NODES);
  addFixed(test, 'global', MHZ);
  addProvider(test, '/pmic', [addFixed(test, 'pmic_xo', MHZ), null]);
  const dev = deviceAt(test, '/cc');
  kunit_add_action(test, clkdev_drop, clkdev_hw_create(addFixed(test, 'from_clkdev', MHZ), 'aux', 'cc'));
  const child = addClock<ClkHw>(test, { init: { name: 'child', ops: {}, parent_data: [entry] } }, dev);
  KUNIT_EXPECT_EQ(test, parentName(child), parent);
}

function an_input_that_only_the_node_names_can_be_chosen(test: Kunit): void {
  addNodes(test, NODES);
  const [xo, gap] = [addFixed(test, 'pmic_xo', MHZ), addFixed(test, 'pmic_gap', MHZ)];
  addProvider(test, '/pmic', [xo, gap]);
  const ops = { get_parent: () => 0, set_parent: () => 0, determine_rate: () => 0 };
  const init = { name: 'mux', ops, parent_data: [{ index: 0 }, { index: 1 }] };
  const mux = addClock<ClkHw>(test, { init }, deviceAt(test, '/cc'));
  KUNIT_EXPECT_EQ(test, clk_set_parent(mux.clk, gap.clk), 0);
  KUNIT_EXPECT_EQ(test, parentName(mux), 'pmic_gap');
}

function a_parent_name_is_not_looked_up_in_the_node(test: Kunit): void {
  addNodes(test, NODES);
  addFixed(test, 'global', MHZ);
  addProvider(test, '/pmic', [addFixed(test, 'pmic_xo', MHZ)]);
  const init = { name: 'child', ops: {}, parent_names: ['global'] };
  KUNIT_EXPECT_EQ(test, parentName(addClock<ClkHw>(test, { init }, deviceAt(test, '/cc'))), 'global');
}

export const parents = kunit_test_suite({
  name: 'clk_of_parents',
  test_cases: [
    KUNIT_CASE_PARAM(resolves, ENTRIES, ([desc]) => desc),
    KUNIT_CASE(an_input_that_only_the_node_names_can_be_chosen),
    KUNIT_CASE(a_parent_name_is_not_looked_up_in_the_node),
  ],
});
