/** The SDM845 clock controller finds its input on every kind of devicetree, whoever probes first. */

import { Sdm845Chip, XO_RATE } from '../../framework/drivers/sdm845/chip.ts';
import { gccSdm845Driver, type ParentStyle } from '../../framework/drivers/sdm845/driver.ts';
import {
  KUNIT_CASE,
  KUNIT_CASE_PARAM,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_FALSE,
  KUNIT_EXPECT_NULL,
  KUNIT_EXPECT_STREQ,
  type Kunit,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  __clk_lookup,
  type ClockSnapshot,
  clk_get_rate,
  clockTree,
  devm_clk_hw_register_fixed_rate,
  devm_of_clk_add_hw_provider,
  IS_ERR,
  MHZ,
  of_clk_hw_simple_get,
  PTR_ERR,
} from '../api/clk.ts';
import { device_is_bound, type PlatformDriver } from '../api/of.ts';
import { addFixed } from '../helpers/clocks.ts';
import { addDriver, addNodes, deviceAt, driverFor } from '../helpers/overlays.ts';

const OLD_DEVICETREE = `
  rpmh { compatible = "test,rpmh-clk"; #clock-cells = <0>; };
  gcc { compatible = "qcom,gcc-sdm845"; #clock-cells = <1>; };`;

const NEW_DEVICETREE = `
  rpmh: rpmh { compatible = "test,rpmh-clk"; #clock-cells = <0>; };
  gcc { compatible = "qcom,gcc-sdm845"; #clock-cells = <1>; clocks = <&rpmh>; clock-names = "xo"; };`;

/** Stands for the power manager, which provides the crystal. */
function xoDriver(name: string): PlatformDriver {
  return driverFor('test,rpmh-clk', (dev) => {
    const xo = devm_clk_hw_register_fixed_rate(dev, name, null, 0, XO_RATE);
    return IS_ERR(xo) ? PTR_ERR(xo) : devm_of_clk_add_hw_provider(dev, of_clk_hw_simple_get, xo);
  });
}

/** Siblings are sorted, since their order is only that of their arrival. */
function draw(clocks: readonly ClockSnapshot[], indent = ''): string {
  return clocks
    .toSorted((a, b) => (a.name < b.name ? -1 : 1))
    .map(({ name, rate, children }) => `\n${indent}${name} ${rate}${draw(children, `${indent}  `)}`)
    .join('');
}

const WANTED_TREE = `
bi_tcxo 19200000
  gcc_qupv3_wrap0_s0_clk_src 19200000
    gcc_qupv3_wrap0_s0_clk 19200000
  gpll0 600000000
    gpll0_out_even 300000000`;

type Arrival = 'nodes' | 'xo' | 'gcc';

interface Boot {
  readonly desc: string;
  readonly style: ParentStyle;
  readonly devicetree: string;
  readonly order: readonly Arrival[];
}

const PAIRINGS: readonly Omit<Boot, 'order'>[] = [
  { desc: 'string parents', style: 'parent_names', devicetree: OLD_DEVICETREE },
  { desc: 'parent_data on an old devicetree', style: 'parent_data', devicetree: OLD_DEVICETREE },
  { desc: 'parent_data on a new devicetree', style: 'parent_data', devicetree: NEW_DEVICETREE },
];

const ORDERS: readonly Boot['order'][] = [
  ['nodes', 'xo', 'gcc'],
  ['nodes', 'gcc', 'xo'],
  ['xo', 'nodes', 'gcc'],
  ['gcc', 'nodes', 'xo'],
  ['xo', 'gcc', 'nodes'],
  ['gcc', 'xo', 'nodes'],
];

const BOOTS: readonly Boot[] = PAIRINGS.flatMap((pairing) => ORDERS.map((order) => ({ ...pairing, order })));

function gives_the_same_tree(test: Kunit, { style, devicetree, order }: Boot): void {
  const arrive = {
    nodes: () => addNodes(test, devicetree),
    xo: () => addDriver(test, xoDriver('bi_tcxo')),
    gcc: () => addDriver(test, gccSdm845Driver(new Sdm845Chip(), style)),
  };
  for (const arrival of order) arrive[arrival]();
  KUNIT_EXPECT_STREQ(test, draw(clockTree()), WANTED_TREE);
}

function a_new_devicetree_outranks_the_global_name(test: Kunit): void {
  addFixed(test, 'bi_tcxo', 2 * XO_RATE);
  addNodes(test, NEW_DEVICETREE);
  addDriver(test, gccSdm845Driver(new Sdm845Chip()));
  KUNIT_EXPECT_EQ(test, clk_get_rate(__clk_lookup('gpll0')), 0);
  addDriver(test, xoDriver('rpmh_cxo'));
  KUNIT_EXPECT_EQ(test, clk_get_rate(__clk_lookup('gpll0')), 600 * MHZ);
}

function a_probe_that_fails_part_way_leaves_no_clock(test: Kunit): void {
  addFixed(test, 'gcc_qupv3_wrap0_s0_clk', MHZ);
  addNodes(test, OLD_DEVICETREE);
  addDriver(test, gccSdm845Driver(new Sdm845Chip()));
  KUNIT_EXPECT_FALSE(test, device_is_bound(deviceAt(test, '/gcc')));
  KUNIT_EXPECT_NULL(test, __clk_lookup('gpll0'));
}

export const sdm845Probe = kunit_test_suite({
  name: 'gcc_sdm845_probe',
  test_cases: [
    KUNIT_CASE_PARAM(gives_the_same_tree, BOOTS, ({ desc, order }) => `${desc}: ${order.join(', ')}`),
    KUNIT_CASE(a_new_devicetree_outranks_the_global_name),
    KUNIT_CASE(a_probe_that_fails_part_way_leaves_no_clock),
  ],
});
