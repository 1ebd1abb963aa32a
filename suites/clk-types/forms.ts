/** The other forms of each type's registration call: they differ in how they take a parent, and in who cleans up. */
import {
  KUNIT_ARRAY_PARAM_DESC,
  KUNIT_ASSERT_EQ,
  KUNIT_ASSERT_NOT_ERR_OR_NULL,
  KUNIT_CASE,
  KUNIT_CASE_PARAM,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_FALSE,
  KUNIT_EXPECT_NULL,
  KUNIT_EXPECT_PTR_EQ,
  type Kunit,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  __clk_hw_register_divider,
  __clk_hw_register_fixed_rate,
  __clk_hw_register_gate,
  __clk_hw_register_mux,
  __clk_lookup,
  CLK_GATE_BIG_ENDIAN,
  type Clk,
  type ClkHw,
  clk_get_accuracy,
  clk_get_parent,
  clk_get_rate,
  clk_hw_is_enabled,
  clk_hw_register_composite,
  clk_hw_register_divider_parent_data,
  clk_hw_register_fixed_factor_parent_hw,
  clk_hw_register_fixed_rate_parent_accuracy,
  clk_hw_register_fixed_rate_parent_hw,
  clk_hw_register_fixed_rate_with_accuracy,
  clk_hw_register_gate,
  clk_hw_register_mux_hws,
  clk_prepare_enable_kunit,
  clk_register_divider_table,
  clk_register_fixed_rate,
  clk_unregister,
  devm_clk_hw_register_composite_pdata,
  devm_clk_hw_register_divider_parent_hw,
  devm_clk_hw_register_fixed_factor,
  devm_clk_hw_register_fixed_rate,
  devm_clk_hw_register_gate,
  devm_clk_hw_register_mux_parent_data_table,
  EEXIST,
  type ErrPtr,
  MemoryRegister,
  MHZ,
  PTR_ERR,
} from '../api/clk.ts';
import { type Device, kunit_device_unregister } from '../api/of.ts';
import { managed } from '../helpers/clocks.ts';
import { addDevice } from '../helpers/devices.ts';
import { addFixedSource } from './fixtures.ts';

/** Registers the clock `clock` with `source` as its parent. */
type Form = (dev: Device, source: ClkHw) => ClkHw | Clk | ErrPtr;

/** As a divider's field it halves the rate, and as a mux's it selects the second input. */
const one = () => new MemoryRegister(1);
const TABLE = [{ val: 1, div: 5 }];

const UNMANAGED: { desc: string; rate: number; register: Form }[] = [
  {
    desc: 'fixed rate, by clk_hw',
    rate: 1 * MHZ,
    register: (dev, hw) => clk_hw_register_fixed_rate_parent_hw(dev, 'clock', hw, 0, 1 * MHZ),
  },
  {
    desc: 'fixed rate, in full',
    rate: 1 * MHZ,
    register: (dev, hw) => __clk_hw_register_fixed_rate(dev, null, 'clock', null, hw, null, 0, 1 * MHZ, 0, 0, false),
  },
  {
    desc: 'fixed factor, by clk_hw',
    rate: 40 * MHZ,
    register: (dev, hw) => clk_hw_register_fixed_factor_parent_hw(dev, 'clock', hw, 0, 1, 3),
  },
  {
    desc: 'gate, in full',
    rate: 120 * MHZ,
    register: (dev, hw) => __clk_hw_register_gate(dev, null, 'clock', null, null, { hw }, 0, one(), 0, 0),
  },
  {
    desc: 'divider, by parent data',
    rate: 60 * MHZ,
    register: (dev, hw) => clk_hw_register_divider_parent_data(dev, 'clock', { hw }, 0, one(), 0, 2, 0),
  },
  {
    desc: 'divider, in full',
    rate: 24 * MHZ,
    register: (dev) => __clk_hw_register_divider(dev, null, 'clock', 'source', null, null, 0, one(), 0, 2, 0, TABLE),
  },
  {
    desc: 'divider, returning a clk',
    rate: 24 * MHZ,
    register: (dev) => clk_register_divider_table(dev, 'clock', 'source', 0, one(), 0, 2, 0, TABLE),
  },
  {
    desc: 'mux, by clk_hw',
    rate: 120 * MHZ,
    register: (dev, hw) => clk_hw_register_mux_hws(dev, 'clock', [null, hw], 0, one(), 0, 1, 0),
  },
  {
    desc: 'mux, in full',
    rate: 120 * MHZ,
    register: (dev, hw) =>
      __clk_hw_register_mux(dev, null, 'clock', null, null, [{ hw }, {}], 0, one(), 0, 1, 0, [1, 0]),
  },
];

const MANAGED: typeof UNMANAGED = [
  {
    desc: 'fixed rate',
    rate: 1 * MHZ,
    register: (dev) => devm_clk_hw_register_fixed_rate(dev, 'clock', 'source', 0, 1 * MHZ),
  },
  {
    desc: 'fixed rate, in full',
    rate: 1 * MHZ,
    register: (dev, hw) => __clk_hw_register_fixed_rate(dev, null, 'clock', null, hw, null, 0, 1 * MHZ, 0, 0, true),
  },
  {
    desc: 'fixed factor',
    rate: 40 * MHZ,
    register: (dev) => devm_clk_hw_register_fixed_factor(dev, 'clock', 'source', 0, 1, 3),
  },
  {
    desc: 'gate',
    rate: 120 * MHZ,
    register: (dev) => devm_clk_hw_register_gate(dev, 'clock', 'source', 0, one(), 0, 0),
  },
  {
    desc: 'divider',
    rate: 60 * MHZ,
    register: (dev, hw) => devm_clk_hw_register_divider_parent_hw(dev, 'clock', hw, 0, one(), 0, 2, 0),
  },
  {
    desc: 'mux',
    rate: 120 * MHZ,
    register: (dev, hw) =>
      devm_clk_hw_register_mux_parent_data_table(dev, 'clock', [{ hw }, {}], 0, one(), 0, 2, 0, [1, 0]),
  },
  {
    desc: 'composite',
    rate: 120 * MHZ,
    register: (dev, hw) =>
      devm_clk_hw_register_composite_pdata(dev, 'clock', [{ hw }], null, null, null, null, null, null, 0),
  },
];

/** Checks the new clock, and returns what is left of it once its device has gone. */
function afterUnbind(test: Kunit, register: Form, rate: number): Clk | null {
  const [source, dev] = [addFixedSource(test), addDevice(test, 'cru')];
  KUNIT_ASSERT_EQ(test, PTR_ERR(register(dev, source)), 0);
  const clk = __clk_lookup('clock');
  KUNIT_EXPECT_PTR_EQ(test, clk_get_parent(clk), source.clk);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), rate);
  kunit_device_unregister(test, dev);
  return __clk_lookup('clock');
}

function a_plain_form_outlives_the_device(test: Kunit, { register, rate }: (typeof UNMANAGED)[number]): void {
  const clk = afterUnbind(test, register, rate);
  KUNIT_ASSERT_NOT_ERR_OR_NULL(test, clk);
  clk_unregister(clk);
}

function a_managed_form_goes_with_the_device(test: Kunit, { register, rate }: (typeof MANAGED)[number]): void {
  KUNIT_EXPECT_NULL(test, afterUnbind(test, register, rate));
}

const TAKEN_NAME: { desc: string; register: Form }[] = [
  { desc: 'returning a clk', register: (dev) => clk_register_fixed_rate(dev, 'source', null, 0, 1) },
  { desc: 'managed', register: (dev) => devm_clk_hw_register_fixed_rate(dev, 'source', null, 0, 1) },
  {
    desc: 'composite',
    register: (dev) => clk_hw_register_composite(dev, 'source', [], null, null, null, null, null, null, 0),
  },
];

function every_form_passes_an_error_on(test: Kunit, { register }: (typeof TAKEN_NAME)[number]): void {
  KUNIT_EXPECT_EQ(test, PTR_ERR(register(addDevice(test, 'cru'), addFixedSource(test))), -EEXIST);
}

function a_fixed_rate_can_take_its_parents_accuracy(test: Kunit): void {
  const hw = managed(test, clk_hw_register_fixed_rate_with_accuracy(null, 'source', null, 0, 120 * MHZ, 500));
  const { clk } = managed(test, clk_hw_register_fixed_rate_parent_accuracy(null, 'clock', { hw }, 0, 1 * MHZ));
  KUNIT_EXPECT_EQ(test, clk_get_accuracy(clk), 500);
}

function a_big_endian_gate_has_its_bytes_swapped(test: Kunit): void {
  const reg = new MemoryRegister(0x0000_0008);
  const gate = managed(test, clk_hw_register_gate(null, 'gate', null, 0, reg, 3, CLK_GATE_BIG_ENDIAN));
  KUNIT_EXPECT_FALSE(test, clk_hw_is_enabled(gate));
  KUNIT_ASSERT_EQ(test, clk_prepare_enable_kunit(test, gate.clk), 0);
  KUNIT_EXPECT_EQ(test, reg.value, 0x0800_0008);
}

export const forms = kunit_test_suite({
  name: 'clk-type-registration',
  test_cases: [
    KUNIT_CASE_PARAM(a_plain_form_outlives_the_device, KUNIT_ARRAY_PARAM_DESC(UNMANAGED, 'desc')),
    KUNIT_CASE_PARAM(a_managed_form_goes_with_the_device, KUNIT_ARRAY_PARAM_DESC(MANAGED, 'desc')),
    KUNIT_CASE_PARAM(every_form_passes_an_error_on, KUNIT_ARRAY_PARAM_DESC(TAKEN_NAME, 'desc')),
    KUNIT_CASE(a_fixed_rate_can_take_its_parents_accuracy),
    KUNIT_CASE(a_big_endian_gate_has_its_bytes_swapped),
  ],
});
