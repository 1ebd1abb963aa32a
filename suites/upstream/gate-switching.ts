/** What a gate writes to its register, and what it makes of what it reads there. */
import {
  KUNIT_ASSERT_EQ,
  KUNIT_CASE,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_FALSE,
  KUNIT_EXPECT_TRUE,
  type Kunit,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  CLK_GATE_HIWORD_MASK,
  CLK_GATE_SET_TO_DISABLE,
  type ClkHw,
  clk_disable_unprepare,
  clk_hw_get_rate,
  clk_hw_is_enabled,
  clk_hw_is_prepared,
  clk_hw_register_gate_parent_hw,
  clk_prepare_enable,
  clk_prepare_enable_kunit,
  MemoryRegister,
  MHZ,
} from '../api/clk.ts';
import { addFixed, managed, type Registered } from '../helpers/clocks.ts';

/** A gate on bit 3, and its register before it is used, while it runs, and once it has stopped. */
interface Wiring {
  readonly mode: number;
  readonly reset: number;
  readonly running: number;
  readonly stopped: number;
}

const PLAIN: Wiring = { mode: 0, reset: 0x00, running: 0x08, stopped: 0x00 };
const INVERTED: Wiring = { mode: CLK_GATE_SET_TO_DISABLE, reset: 0x08, running: 0x00, stopped: 0x08 };
const HIWORD: Wiring = { mode: CLK_GATE_HIWORD_MASK, reset: 0x00, running: 0x8_0008, stopped: 0x8_0000 };

interface Bench {
  readonly xtal: ClkHw;
  readonly gate: Registered;
  readonly reg: MemoryRegister;
}

function wire(test: Kunit, { mode, reset }: Pick<Wiring, 'mode' | 'reset'>): Bench {
  const xtal = addFixed(test, 'xtal', 24 * MHZ);
  const reg = new MemoryRegister(reset);
  return { xtal, reg, gate: managed(test, clk_hw_register_gate_parent_hw(null, 'gate', xtal, 0, reg, 3, mode)) };
}

function expectBothRun(test: Kunit, { xtal, gate }: Bench, running: boolean): void {
  KUNIT_EXPECT_EQ(test, clk_hw_is_prepared(gate), running);
  KUNIT_EXPECT_EQ(test, clk_hw_is_enabled(gate), running);
  KUNIT_EXPECT_EQ(test, clk_hw_is_prepared(xtal), running);
  KUNIT_EXPECT_EQ(test, clk_hw_is_enabled(xtal), running);
}

function checkStarting(test: Kunit, wiring: Wiring): void {
  const bench = wire(test, wiring);
  KUNIT_ASSERT_EQ(test, clk_prepare_enable_kunit(test, bench.gate.clk), 0);
  KUNIT_EXPECT_EQ(test, bench.reg.value, wiring.running);
  expectBothRun(test, bench, true);
}

function checkStopping(test: Kunit, wiring: Wiring): void {
  const bench = wire(test, wiring);
  KUNIT_ASSERT_EQ(test, clk_prepare_enable(bench.gate.clk), 0);
  KUNIT_ASSERT_EQ(test, bench.reg.value, wiring.running);
  clk_disable_unprepare(bench.gate.clk);
  KUNIT_EXPECT_EQ(test, bench.reg.value, wiring.stopped);
  expectBothRun(test, bench, false);
}

function clk_gate_test_parent_rate(test: Kunit): void {
  KUNIT_EXPECT_EQ(test, clk_hw_get_rate(wire(test, PLAIN).gate), 24 * MHZ);
}

function clk_gate_test_enable(test: Kunit): void {
  checkStarting(test, PLAIN);
}

function clk_gate_test_disable(test: Kunit): void {
  checkStopping(test, PLAIN);
}

export const plainGate = kunit_test_suite({
  name: 'clk-gate-test',
  test_cases: [
    KUNIT_CASE(clk_gate_test_parent_rate),
    KUNIT_CASE(clk_gate_test_enable),
    KUNIT_CASE(clk_gate_test_disable),
  ],
});

function clk_gate_test_invert_enable(test: Kunit): void {
  checkStarting(test, INVERTED);
}

function clk_gate_test_invert_disable(test: Kunit): void {
  checkStopping(test, INVERTED);
}

export const invertedGate = kunit_test_suite({
  name: 'clk-gate-invert-test',
  test_cases: [KUNIT_CASE(clk_gate_test_invert_enable), KUNIT_CASE(clk_gate_test_invert_disable)],
});

function clk_gate_test_hiword_enable(test: Kunit): void {
  checkStarting(test, HIWORD);
}

function clk_gate_test_hiword_disable(test: Kunit): void {
  checkStopping(test, HIWORD);
}

export const hiwordGate = kunit_test_suite({
  name: 'clk-gate-hiword-test',
  test_cases: [KUNIT_CASE(clk_gate_test_hiword_enable), KUNIT_CASE(clk_gate_test_hiword_disable)],
});

const ONLY_ITS_BIT = 0x0000_0008;
const ALL_BUT_ITS_BIT = 0xffff_fff7;

function clk_gate_test_is_enabled(test: Kunit): void {
  KUNIT_EXPECT_TRUE(test, clk_hw_is_enabled(wire(test, { ...PLAIN, reset: ONLY_ITS_BIT }).gate));
}

function clk_gate_test_is_disabled(test: Kunit): void {
  KUNIT_EXPECT_FALSE(test, clk_hw_is_enabled(wire(test, { ...PLAIN, reset: ALL_BUT_ITS_BIT }).gate));
}

function clk_gate_test_is_enabled_inverted(test: Kunit): void {
  KUNIT_EXPECT_TRUE(test, clk_hw_is_enabled(wire(test, { ...INVERTED, reset: ALL_BUT_ITS_BIT }).gate));
}

function clk_gate_test_is_disabled_inverted(test: Kunit): void {
  KUNIT_EXPECT_FALSE(test, clk_hw_is_enabled(wire(test, { ...INVERTED, reset: ONLY_ITS_BIT }).gate));
}

export const gateState = kunit_test_suite({
  name: 'clk-gate-is_enabled-test',
  test_cases: [
    KUNIT_CASE(clk_gate_test_is_enabled),
    KUNIT_CASE(clk_gate_test_is_disabled),
    KUNIT_CASE(clk_gate_test_is_enabled_inverted),
    KUNIT_CASE(clk_gate_test_is_disabled_inverted),
  ],
});
