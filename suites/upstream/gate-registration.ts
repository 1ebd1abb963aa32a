/** The ways to register a gate and to name its parent. */
import {
  KUNIT_ASSERT_EQ,
  KUNIT_CASE,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_PTR_EQ,
  KUNIT_EXPECT_STREQ,
  type Kunit,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  CLK_GATE_HIWORD_MASK,
  type ClkHw,
  type ClkParentData,
  clk_hw_get_flags,
  clk_hw_get_name,
  clk_hw_get_parent,
  clk_hw_register_gate,
  clk_hw_register_gate_parent_data,
  clk_hw_register_gate_parent_hw,
  EINVAL,
  MemoryRegister,
  MHZ,
  PTR_ERR,
} from '../api/clk.ts';
import { kunit_platform_device_add, kunit_platform_device_alloc, PLATFORM_DEVID_NONE } from '../api/of.ts';
import { addFixed, managed } from '../helpers/clocks.ts';

function clk_gate_register_test_dev(test: Kunit): void {
  const pdev = kunit_platform_device_alloc(test, 'gate-block', PLATFORM_DEVID_NONE);
  KUNIT_ASSERT_EQ(test, kunit_platform_device_add(test, pdev), 0);
  const gate = managed(test, clk_hw_register_gate(pdev.dev, 'gate', null, 0, new MemoryRegister(), 0, 0));
  KUNIT_EXPECT_STREQ(test, clk_hw_get_name(gate), 'gate');
  KUNIT_EXPECT_EQ(test, clk_hw_get_flags(gate), 0);
}

function clk_gate_register_test_parent_names(test: Kunit): void {
  const xtal = addFixed(test, 'xtal', 24 * MHZ);
  const gate = managed(test, clk_hw_register_gate(null, 'gate', 'xtal', 0, new MemoryRegister(), 0, 0));
  KUNIT_EXPECT_PTR_EQ(test, clk_hw_get_parent(gate), xtal);
}

function parentFromData(test: Kunit, data: ClkParentData): ClkHw | null {
  return clk_hw_get_parent(
    managed(test, clk_hw_register_gate_parent_data(null, 'gate', data, 0, new MemoryRegister(), 0, 0)),
  );
}

function clk_gate_register_test_parent_data(test: Kunit): void {
  const xtal = addFixed(test, 'xtal', 24 * MHZ);
  KUNIT_EXPECT_PTR_EQ(test, parentFromData(test, { hw: xtal }), xtal);
}

function clk_gate_register_test_parent_data_legacy(test: Kunit): void {
  const xtal = addFixed(test, 'xtal', 24 * MHZ);
  KUNIT_EXPECT_PTR_EQ(test, parentFromData(test, { name: 'xtal' }), xtal);
}

function clk_gate_register_test_parent_hw(test: Kunit): void {
  const xtal = addFixed(test, 'xtal', 24 * MHZ);
  const gate = managed(test, clk_hw_register_gate_parent_hw(null, 'gate', xtal, 0, new MemoryRegister(), 0, 0));
  KUNIT_EXPECT_PTR_EQ(test, clk_hw_get_parent(gate), xtal);
}

/** The upper half of such a register is the write mask, so the gate's bit cannot be there. */
function clk_gate_register_test_hiword_invalid(test: Kunit): void {
  const gate = clk_hw_register_gate(null, 'gate', null, 0, new MemoryRegister(), 16, CLK_GATE_HIWORD_MASK);
  KUNIT_EXPECT_EQ(test, PTR_ERR(gate), -EINVAL);
}

export const gateRegistration = kunit_test_suite({
  name: 'clk-gate-register-test',
  test_cases: [
    KUNIT_CASE(clk_gate_register_test_dev),
    KUNIT_CASE(clk_gate_register_test_parent_names),
    KUNIT_CASE(clk_gate_register_test_parent_data),
    KUNIT_CASE(clk_gate_register_test_parent_data_legacy),
    KUNIT_CASE(clk_gate_register_test_parent_hw),
    KUNIT_CASE(clk_gate_register_test_hiword_invalid),
  ],
});
