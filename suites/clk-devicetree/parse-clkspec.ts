/** From an entry of a consumer's `clocks` to the provider's `clk_hw`. */

import {
  KUNIT_CASE,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_PTR_EQ,
  KUNIT_EXPECT_STREQ,
  type Kunit,
  kunit_test_suite,
} from '../../kunit/index.ts';
import { type ClkHw, EINVAL, ENOENT, MHZ, of_clk_get_hw, of_clk_get_parent_name, PTR_ERR } from '../api/clk.ts';
import type { DeviceNode } from '../api/of.ts';
import { addFixed } from '../helpers/clocks.ts';
import { addNodes, addProvider, nodeAt } from '../helpers/overlays.ts';
import { needsRelease } from '../releases.ts';

const NODES = `
  first: first { #clock-cells = <0>; };
  second: second { #clock-cells = <1>; };
  nexus: nexus { #clock-cells = <1>; clock-map = <7 &second 0>; };
  consumer { clocks = <&first>, <&second 0>; clock-names = "first_clock", "second_clock"; };
  behind-nexus { clocks = <&nexus 7>; };`;

interface Fixture {
  readonly consumer: DeviceNode;
  readonly first: ClkHw;
  readonly second: ClkHw;
}

function clk_parse_clkspec_with_correct_index_and_name(test: Kunit<Fixture>): void {
  const { consumer, first, second } = test.priv;
  KUNIT_EXPECT_PTR_EQ(test, of_clk_get_hw(consumer, 0, null), first);
  KUNIT_EXPECT_PTR_EQ(test, of_clk_get_hw(consumer, 1, null), second);
  KUNIT_EXPECT_PTR_EQ(test, of_clk_get_hw(consumer, 0, 'first_clock'), first);
  KUNIT_EXPECT_PTR_EQ(test, of_clk_get_hw(consumer, 0, 'second_clock'), second);
}

function clk_parse_clkspec_with_incorrect_index_and_name(test: Kunit<Fixture>): void {
  const { consumer } = test.priv;
  KUNIT_EXPECT_EQ(test, PTR_ERR(of_clk_get_hw(consumer, 2, null)), -ENOENT);
  KUNIT_EXPECT_EQ(test, PTR_ERR(of_clk_get_hw(consumer, 0, 'third_clock')), -EINVAL);
}

function of_clk_get_parent_name_gets_parent_name(test: Kunit<Fixture>): void {
  KUNIT_EXPECT_STREQ(test, of_clk_get_parent_name(test.priv.consumer, 0), 'first_output');
}

function of_clk_get_hw_maps_thru_nexus(test: Kunit<Fixture>): void {
  needsRelease(test, '7.4', 'clock-map');
  KUNIT_EXPECT_PTR_EQ(test, of_clk_get_hw(nodeAt(test, '/behind-nexus'), 0, null), test.priv.second);
}

export const parseClkspec = kunit_test_suite<Fixture>({
  name: 'clk_parse_clkspec',
  init(test) {
    addNodes(test, NODES);
    const [first, second] = [addFixed(test, 'first_output', MHZ), addFixed(test, 'second_output', 2 * MHZ)];
    addProvider(test, '/first', first);
    addProvider(test, '/second', [second]);
    test.priv = { consumer: nodeAt(test, '/consumer'), first, second };
  },
  test_cases: [
    KUNIT_CASE(clk_parse_clkspec_with_correct_index_and_name),
    KUNIT_CASE(clk_parse_clkspec_with_incorrect_index_and_name),
    KUNIT_CASE(of_clk_get_parent_name_gets_parent_name),
    KUNIT_CASE(of_clk_get_hw_maps_thru_nexus),
  ],
});
