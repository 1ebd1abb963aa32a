/** Finding a consumer's clock: `clock-names`, `clock-ranges` and `clock-map`. */
import {
  KUNIT_ASSERT_EQ,
  KUNIT_CASE,
  KUNIT_EXPECT_STREQ,
  KUNIT_EXPECT_TRUE,
  type Kunit,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  clk_get,
  clk_put,
  clk_summary,
  devm_clk_hw_register_clkdev,
  MHZ,
  of_clk_get,
  of_clk_get_by_name,
} from '../api/clk.ts';
import { addFixed } from '../helpers/clocks.ts';
import { probedDevice } from '../helpers/devices.ts';
import { addNodes, addProvider, found, nodeAt } from '../helpers/overlays.ts';
import { needsRelease, skipSince } from '../releases.ts';

/** `/cc` provides `out0` to `out3`. */
function addBoard(test: Kunit, source: string): void {
  addNodes(test, `cc: cc { #clock-cells = <1>; }; ${source}`);
  const clocks = [0, 1, 2, 3].map((index) => addFixed(test, `out${index}`, MHZ));
  addProvider(test, '/cc', clocks);
}

/** What the node at `path` gets for each index or name. */
function lookUp(test: Kunit, path: string, ...keys: (number | string)[]): string {
  const np = nodeAt(test, path);
  return keys
    .map((key) => found(typeof key === 'number' ? of_clk_get(np, key) : of_clk_get_by_name(np, key)))
    .join(' ');
}

function names_go_with_clocks_by_position(test: Kunit): void {
  addBoard(test, 'uart { clocks = <&cc 2>, <0>, <&cc 0>; clock-names = "baud", "unused", "bus", "extra"; };');
  KUNIT_EXPECT_STREQ(test, lookUp(test, '/uart', 'bus', 'baud', 2, 0), 'out0 out2 out0 out2');
  KUNIT_EXPECT_STREQ(test, lookUp(test, '/uart', 'unused', 'extra', 'unknown'), '-ENOENT -ENOENT -EINVAL');
  KUNIT_EXPECT_STREQ(test, lookUp(test, '/uart', 1, 3, -1), '-ENOENT -ENOENT -EINVAL');
  KUNIT_EXPECT_STREQ(test, found(of_clk_get_by_name(null, 'bus')), '-ENOENT');
}

function a_broken_entry_hides_those_after_it(test: Kunit): void {
  addBoard(test, 'gpio: gpio { }; uart { clocks = <&cc 0>, <&gpio>, <&cc 1>; };');
  KUNIT_EXPECT_STREQ(test, lookUp(test, '/uart', 0, 1, 2), 'out0 -EINVAL -EINVAL');
}

function a_device_asks_its_node_and_then_clkdev(test: Kunit): void {
  addBoard(
    test,
    `late: late { #clock-cells = <0>; };
     uart { compatible = "test,uart"; clocks = <&cc 1>, <&late>; clock-names = "bus", "baud"; };`,
  );
  const dev = probedDevice(test, 'test,uart');
  KUNIT_EXPECT_STREQ(test, found(clk_get(dev, null)), 'out1');
  KUNIT_EXPECT_STREQ(test, found(clk_get(dev, 'wake')), '-ENOENT');

  KUNIT_ASSERT_EQ(test, devm_clk_hw_register_clkdev(dev, addFixed(test, 'spare', MHZ), null, 'uart'), 0);
  KUNIT_EXPECT_STREQ(test, found(clk_get(dev, 'bus')), 'out1');
  KUNIT_EXPECT_STREQ(test, found(clk_get(dev, 'wake')), 'spare');
  KUNIT_EXPECT_STREQ(test, found(clk_get(dev, 'baud')), '-EPROBE_DEFER');
}

function a_handle_is_listed_under_its_node(test: Kunit): void {
  addBoard(test, 'uart@100 { clocks = <&cc 3>; clock-names = "baud"; };');
  const clk = of_clk_get_by_name(nodeAt(test, '/uart@100'), 'baud');
  KUNIT_EXPECT_TRUE(test, /out3 .* uart@100 +baud /.test(clk_summary()));
  clk_put(clk);
}

const BUS_CLOCKS = 'clocks = <&cc 0>, <&cc 1>; clock-names = "bus", "ref";';

function clock_ranges_lends_the_clocks_of_a_bus_to_its_children(test: Kunit): void {
  addBoard(test, `open { ${BUS_CLOCKS} clock-ranges; uart { }; }; closed { ${BUS_CLOCKS} uart { }; };`);
  KUNIT_EXPECT_STREQ(test, lookUp(test, '/open/uart', 'ref', 'bus', 'unknown'), 'out1 out0 -EINVAL');
  KUNIT_EXPECT_STREQ(test, lookUp(test, '/closed/uart', 'ref', 0), '-EINVAL -ENOENT');
}

function clock_ranges_lends_only_the_first_clock_by_index(test: Kunit): void {
  addBoard(test, `bus { ${BUS_CLOCKS} clock-ranges; uart { }; };`);
  KUNIT_EXPECT_STREQ(test, lookUp(test, '/bus/uart', 0, 1), 'out0 out0');
}

function clock_ranges_is_needed_at_every_level(test: Kunit): void {
  addBoard(test, `bus { ${BUS_CLOCKS} clock-ranges; open { clock-ranges; uart { }; }; closed { uart { }; }; };`);
  KUNIT_EXPECT_STREQ(test, lookUp(test, '/bus/open/uart', 'ref'), 'out1');
  KUNIT_EXPECT_STREQ(test, lookUp(test, '/bus/closed/uart', 'ref'), '-EINVAL');
}

function clock_ranges_is_not_for_a_child_with_clocks_of_its_own(test: Kunit): void {
  skipSince(test, '6.13', 'lacks the fix for clock-ranges that 6.12.120 and 7.4 have', '7.4');
  addBoard(
    test,
    `bus {
       ${BUS_CLOCKS} clock-ranges;
       uart { clocks = <&cc 3>; clock-names = "bus"; };
       named-only { clock-names = "ref"; };
     };`,
  );
  KUNIT_EXPECT_STREQ(test, lookUp(test, '/bus/uart', 'bus', 'ref', 1), 'out3 -EINVAL -ENOENT');
  KUNIT_EXPECT_STREQ(test, lookUp(test, '/bus/named-only', 'ref', 'bus'), '-ENOENT out0');
}

function clock_map_picks_a_row_by_the_cells(test: Kunit): void {
  needsRelease(test, '7.4', 'clock-map');
  addBoard(
    test,
    `slot: slot { #clock-cells = <1>; clock-map = <0 &cc 3>, <1 &cc 2>; };
     card { clocks = <&slot 1>, <&slot 0>, <&slot 2>; clock-names = "ref"; };`,
  );
  KUNIT_EXPECT_STREQ(test, lookUp(test, '/card', 'ref', 1, 2), 'out2 out3 -ENOENT');
}

function clock_map_masks_passes_bits_and_chains(test: Kunit): void {
  needsRelease(test, '7.4', 'clock-map');
  addBoard(
    test,
    `slot: slot { #clock-cells = <1>; clock-map = <0x10 &cc 2>; clock-map-mask = <0xf0>; clock-map-pass-thru = <1>; };
     riser: riser { #clock-cells = <1>; clock-map = <0 &slot 0x11>; };
     card { clocks = <&slot 0x18>, <&slot 0x19>, <&riser 0>; };`,
  );
  KUNIT_EXPECT_STREQ(test, lookUp(test, '/card', 0, 1, 2), 'out2 out3 out3');
}

export const lookups = kunit_test_suite({
  name: 'clk_of_lookups',
  test_cases: [
    KUNIT_CASE(names_go_with_clocks_by_position),
    KUNIT_CASE(a_broken_entry_hides_those_after_it),
    KUNIT_CASE(a_device_asks_its_node_and_then_clkdev),
    KUNIT_CASE(a_handle_is_listed_under_its_node),
    KUNIT_CASE(clock_ranges_lends_the_clocks_of_a_bus_to_its_children),
    KUNIT_CASE(clock_ranges_lends_only_the_first_clock_by_index),
    KUNIT_CASE(clock_ranges_is_needed_at_every_level),
    KUNIT_CASE(clock_ranges_is_not_for_a_child_with_clocks_of_its_own),
    KUNIT_CASE(clock_map_picks_a_row_by_the_cells),
    KUNIT_CASE(clock_map_masks_passes_bits_and_chains),
  ],
});
