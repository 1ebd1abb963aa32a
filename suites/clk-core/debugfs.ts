/** The files of /sys/kernel/debug/clk. */
import {
  KUNIT_ASSERT_EQ,
  KUNIT_CASE,
  KUNIT_EXPECT_FALSE,
  KUNIT_EXPECT_STREQ,
  KUNIT_EXPECT_TRUE,
  type Kunit,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  CLK_GET_RATE_NOCACHE,
  CLK_SET_RATE_GATE,
  clk_dump,
  clk_get_sys,
  clk_hw_register_clkdev,
  clk_hw_register_fixed_rate_with_accuracy,
  clk_hw_register_gate,
  clk_hw_set_rate_range,
  clk_orphan_dump,
  clk_orphan_summary,
  clk_possible_parents,
  clk_prepare,
  clk_prepare_enable_kunit,
  clk_put,
  clk_summary,
  clk_unprepare,
  failClockOp,
  GHZ,
  MemoryRegister,
  MHZ,
} from '../api/clk.ts';
import { addClock, addFixed, addPll, getClk, managed, type Registered } from '../helpers/clocks.ts';
import { makeMux } from '../helpers/mux.ts';
import type { Pll } from '../helpers/pll.ts';
import { addCustom, hold } from './fixtures.ts';

function board(test: Kunit): Registered<Pll> {
  managed(test, clk_hw_register_fixed_rate_with_accuracy(null, 'osc', null, 0, 24 * MHZ, 50));
  const pll = addPll(test, 'pll', { parent: 'osc', rate: 1188 * MHZ, phase: 90, duty: { num: 1, den: 4 } });
  managed(test, clk_hw_register_gate(null, 'stray', 'absent', 0, new MemoryRegister(), 0, 0));
  const serial = getClk(test, pll, 'serial');
  KUNIT_ASSERT_EQ(test, clk_prepare_enable_kunit(test, serial), 0);
  hold(test, serial);
  return pll;
}

// What Linux 6.12 prints for that board.
const HEADING = [
  '                                 enable  prepare  protect                                duty  hardware                            connection',
  '   clock                          count    count    count        rate   accuracy phase  cycle    enable   consumer                         id',
  '---------------------------------------------------------------------------------------------------------------------------------------------',
];
const ROOT_ROWS = [
  ' osc                                 1       1        1        24000000    50         0     50000      Y   deviceless                      no_connection_id         ',
  '    pll                              1       1        1        1188000000  50         90    25000      Y      deviceless                      serial                   ',
  '                                                                                                              deviceless                      no_connection_id         ',
];
const ORPHAN_ROW =
  ' stray                               0       0        0        0           0          0     50000      N   deviceless                      no_connection_id         ';

function the_summary_is_the_kernels_byte_for_byte(test: Kunit): void {
  board(test);
  KUNIT_EXPECT_STREQ(test, clk_summary(), [...HEADING, ...ROOT_ROWS, ORPHAN_ROW, ''].join('\n'));
  KUNIT_EXPECT_STREQ(test, clk_orphan_summary(), [...HEADING, ORPHAN_ROW, ''].join('\n'));
}

/** The words of the summary's first row. */
function firstRow(): string[] {
  return clk_summary().split('\n')[HEADING.length]?.trim().split(/ +/) ?? [];
}

function what_cannot_be_read_is_marked(test: Kunit): void {
  const hw = addCustom(test, 'blind', { enable: () => 0, get_phase: () => 0 });
  failClockOp(hw, 'get_phase');
  KUNIT_EXPECT_STREQ(test, firstRow().join(' '), 'blind 0 0 0 0 0 ----- 50000 ? deviceless no_connection_id');
  KUNIT_EXPECT_FALSE(test, clk_dump().includes('phase'));
}

function a_consumer_is_listed_under_its_device(test: Kunit): void {
  KUNIT_ASSERT_EQ(test, clk_hw_register_clkdev(addFixed(test, 'osc', 100), null, 'uart0'), 0);
  const clk = clk_get_sys('uart0', 'baud');
  KUNIT_EXPECT_STREQ(test, firstRow().slice(-2).join(' '), 'uart0 baud');
  clk_put(clk);
}

function an_uncached_rate_is_read_afresh(test: Kunit): void {
  addPll(test, 'pll', { rate: 400, flags: CLK_GET_RATE_NOCACHE }).rate = 500;
  KUNIT_EXPECT_STREQ(test, firstRow()[4], '500');
}

function dumped(count: number, rate: number, limits: string, rest: string): string {
  return `"enable_count": ${count},"prepare_count": ${count},"protect_count": ${count},"rate": ${rate},${limits},${rest}`;
}

function the_dump_nests_children_in_their_parents(test: Kunit): void {
  clk_hw_set_rate_range(board(test), 5, 2 * GHZ);
  const unlimited = '"min_rate": 0,"max_rate": 18446744073709551615';
  const osc = dumped(1, 24 * MHZ, unlimited, '"accuracy": 50,"phase": 0,"duty_cycle": 50000');
  const pll = dumped(
    1,
    1188 * MHZ,
    '"min_rate": 5,"max_rate": 2000000000',
    '"accuracy": 50,"phase": 90,"duty_cycle": 25000',
  );
  const stray = dumped(0, 0, unlimited, '"accuracy": 0,"phase": 0,"duty_cycle": 50000');
  KUNIT_EXPECT_STREQ(test, clk_dump(), `{"osc": { ${osc},"pll": { ${pll}}},"stray": { ${stray}}}\n`);
  KUNIT_EXPECT_STREQ(test, clk_orphan_dump(), `{"stray": { ${stray}}}\n`);
}

function each_count_has_its_own_column(test: Kunit): void {
  const { clk } = addPll(test, 'pll', { flags: CLK_SET_RATE_GATE });
  KUNIT_ASSERT_EQ(test, clk_prepare_enable_kunit(test, clk), 0);
  KUNIT_ASSERT_EQ(test, clk_prepare(clk), 0);
  hold(test, clk);
  KUNIT_EXPECT_STREQ(test, firstRow().slice(1, 4).join(), '1,2,3');
  KUNIT_EXPECT_TRUE(test, clk_dump().includes('"enable_count": 1,"prepare_count": 2,"protect_count": 3,'));
  clk_unprepare(clk);
}

function possible_parents_names_even_those_that_are_missing(test: Kunit): void {
  const hw = addFixed(test, 'osc', 100);
  const parent_data = [{ hw }, { name: 'global', fw_name: 'unused' }, { fw_name: 'ref' }, { index: 3 }, { index: -1 }];
  KUNIT_EXPECT_STREQ(
    test,
    clk_possible_parents(addClock(test, makeMux({ name: 'mux', parent_data }))),
    'osc global <ref>(fw) (missing) (missing)\n',
  );
}

export const debugfs = kunit_test_suite({
  name: 'clk-debugfs',
  test_cases: [
    KUNIT_CASE(the_summary_is_the_kernels_byte_for_byte),
    KUNIT_CASE(what_cannot_be_read_is_marked),
    KUNIT_CASE(a_consumer_is_listed_under_its_device),
    KUNIT_CASE(an_uncached_rate_is_read_afresh),
    KUNIT_CASE(the_dump_nests_children_in_their_parents),
    KUNIT_CASE(each_count_has_its_own_column),
    KUNIT_CASE(possible_parents_names_even_those_that_are_missing),
  ],
});
