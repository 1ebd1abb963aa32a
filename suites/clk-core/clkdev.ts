/** Finding a clock by the names of a device and a connection. */
import {
  KUNIT_ARRAY_PARAM_DESC,
  KUNIT_ASSERT_EQ,
  KUNIT_CASE,
  KUNIT_CASE_PARAM,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_STREQ,
  KUNIT_EXPECT_TRUE,
  type Kunit,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  __clk_get_name,
  __clk_lookup,
  CLK_HW_INIT_FW_NAME,
  CLK_HW_INIT_PARENTS_DATA,
  CLKDEV_INIT,
  clk_add_alias,
  clk_get,
  clk_get_kunit,
  clk_get_sys,
  clk_is_match,
  clk_put,
  clk_register_clkdev,
  clkdev_add,
  clkdev_add_table,
  clkdev_drop,
  devm_clk_hw_register_clkdev,
  EEXIST,
  ENOENT,
  EPROBE_DEFER,
  ERR_PTR,
  IS_ERR,
  PTR_ERR,
} from '../api/clk.ts';
import { kunit_device_unregister, kunit_platform_device_add, kunit_platform_device_alloc } from '../api/of.ts';
import { addClock, addFixed, parentName } from '../helpers/clocks.ts';
import { addDevice } from '../helpers/devices.ts';
import { addCodec } from './fixtures.ts';

/** The name of the clock that the table gives, or an errno. */
function lookUp(dev_id: string | null, con_id: string | null): string | number | null {
  const clk = clk_get_sys(dev_id, con_id);
  if (IS_ERR(clk)) return PTR_ERR(clk);
  const name = __clk_get_name(clk);
  clk_put(clk);
  return name;
}

function addEntry(test: Kunit, name: string, dev_id: string | null, con_id: string | null): void {
  KUNIT_ASSERT_EQ(test, clk_register_clkdev(addFixed(test, name, 100).clk, con_id, dev_id), 0);
}

const QUERIES = [
  { desc: 'both names beat one', dev_id: 'uart0', con_id: 'baud', found: 'both' },
  { desc: 'the device beats the connection', dev_id: 'uart0', con_id: 'bus', found: 'device' },
  { desc: 'a device entry serves an unnamed connection', dev_id: 'uart0', con_id: null, found: 'device' },
  { desc: 'a connection entry serves any device', dev_id: 'uart1', con_id: 'bus', found: 'connection' },
  { desc: 'or none', dev_id: null, con_id: 'bus', found: 'connection' },
  { desc: 'an entry with neither serves nobody', dev_id: 'uart1', con_id: 'baud', found: -ENOENT },
];

function the_best_match_wins(test: Kunit, { dev_id, con_id, found }: (typeof QUERIES)[number]): void {
  addEntry(test, 'neither', null, null);
  addEntry(test, 'connection', null, 'bus');
  addEntry(test, 'device', 'uart0', null);
  addEntry(test, 'both', 'uart0', 'baud');
  KUNIT_EXPECT_EQ(test, lookUp(dev_id, con_id), found);
}

function of_two_equals_the_older_wins_until_it_is_dropped(test: Kunit): void {
  const older = CLKDEV_INIT('uart0', null, addFixed(test, 'older', 100).clk);
  clkdev_add(older);
  clkdev_add_table([CLKDEV_INIT('uart0', null, addFixed(test, 'newer', 100).clk)]);
  KUNIT_EXPECT_EQ(test, lookUp('uart0', null), 'older');
  clkdev_drop(older);
  KUNIT_EXPECT_EQ(test, lookUp('uart0', null), 'newer');
}

const LENGTHS = [
  { desc: 'the longest ids', dev: 23, con: 15, found: 'xtal' },
  { desc: 'a longer device id', dev: 24, con: 15, found: -ENOENT },
  { desc: 'a longer connection id', dev: 23, con: 16, found: -ENOENT },
];

function an_id_that_is_too_long_registers_and_never_matches(
  test: Kunit,
  { dev, con, found }: (typeof LENGTHS)[number],
): void {
  const [dev_id, con_id] = ['d'.repeat(dev), 'c'.repeat(con)];
  addEntry(test, 'xtal', dev_id, con_id);
  KUNIT_EXPECT_EQ(test, lookUp(dev_id, con_id), found);
}

function a_device_falls_back_on_the_table_for_what_its_node_lacks(test: Kunit): void {
  const { dev, bus } = addCodec(test);
  addEntry(test, 'shadowed', 'codec', 'bus');
  addEntry(test, 'extra', 'codec', 'mclk');
  KUNIT_EXPECT_TRUE(test, clk_is_match(clk_get_kunit(test, dev, 'bus'), bus.clk));
  KUNIT_EXPECT_TRUE(test, clk_is_match(clk_get_kunit(test, dev, 'mclk'), __clk_lookup('extra')));
}

function a_provider_that_is_still_to_come_is_not_passed_over(test: Kunit): void {
  const { dev } = addCodec(test, 'test,early-codec');
  addEntry(test, 'stand-in', null, 'core');
  KUNIT_EXPECT_EQ(test, PTR_ERR(clk_get(dev, 'core')), -EPROBE_DEFER);
}

function an_alias_gives_a_devices_clock_to_another(test: Kunit): void {
  const { dev } = addCodec(test);
  KUNIT_ASSERT_EQ(test, clk_add_alias('mclk', 'amplifier', 'core', dev), 0);
  KUNIT_EXPECT_EQ(test, lookUp('amplifier', 'mclk'), 'core');
  KUNIT_EXPECT_EQ(test, clk_add_alias('mclk', 'amplifier', 'absent', dev), -ENOENT);
}

function a_managed_entry_goes_with_its_device(test: Kunit): void {
  const [xtal, dev] = [addFixed(test, 'xtal', 100), addDevice(test, 'cru')];
  KUNIT_ASSERT_EQ(test, devm_clk_hw_register_clkdev(dev, xtal, 'ref', null), 0);
  KUNIT_EXPECT_EQ(test, lookUp(null, 'ref'), 'xtal');
  kunit_device_unregister(test, dev);
  KUNIT_EXPECT_EQ(test, lookUp(null, 'ref'), -ENOENT);
}

function a_failed_registration_can_be_passed_straight_in(test: Kunit): void {
  const failure = ERR_PTR(-EEXIST);
  KUNIT_EXPECT_EQ(test, clk_register_clkdev(failure, 'ref', null), -EEXIST);
  KUNIT_EXPECT_EQ(test, devm_clk_hw_register_clkdev(addDevice(test, 'cru'), failure, 'ref', null), -EEXIST);
  KUNIT_EXPECT_EQ(test, lookUp(null, 'ref'), -ENOENT);
}

function a_providers_input_is_looked_up_under_its_device(test: Kunit): void {
  const pdev = kunit_platform_device_alloc(test, 'cru', 0);
  KUNIT_ASSERT_EQ(test, kunit_platform_device_add(test, pdev), 0);
  addEntry(test, 'anyones', null, 'ref');
  addEntry(test, 'its-own', 'cru.0', 'ref');
  KUNIT_EXPECT_STREQ(
    test,
    parentName(addClock(test, { init: CLK_HW_INIT_FW_NAME('pll', 'ref', {}, 0) }, pdev.dev)),
    'its-own',
  );
}

function an_input_with_only_an_index_never_comes_from_the_table(test: Kunit): void {
  const { dev } = addCodec(test);
  addEntry(test, 'catch-all', 'codec', null);
  const init = CLK_HW_INIT_PARENTS_DATA('pll', [{ index: 5, name: 'bus' }], {}, 0);
  KUNIT_EXPECT_STREQ(test, parentName(addClock(test, { init }, dev)), 'bus');
}

export const clkdev = kunit_test_suite({
  name: 'clk-clkdev',
  test_cases: [
    KUNIT_CASE_PARAM(the_best_match_wins, KUNIT_ARRAY_PARAM_DESC(QUERIES, 'desc')),
    KUNIT_CASE(of_two_equals_the_older_wins_until_it_is_dropped),
    KUNIT_CASE_PARAM(an_id_that_is_too_long_registers_and_never_matches, KUNIT_ARRAY_PARAM_DESC(LENGTHS, 'desc')),
    KUNIT_CASE(a_device_falls_back_on_the_table_for_what_its_node_lacks),
    KUNIT_CASE(a_provider_that_is_still_to_come_is_not_passed_over),
    KUNIT_CASE(an_alias_gives_a_devices_clock_to_another),
    KUNIT_CASE(a_managed_entry_goes_with_its_device),
    KUNIT_CASE(a_failed_registration_can_be_passed_straight_in),
    KUNIT_CASE(a_providers_input_is_looked_up_under_its_device),
    KUNIT_CASE(an_input_with_only_an_index_never_comes_from_the_table),
  ],
});
