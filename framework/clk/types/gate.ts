import type { Device } from '../../device/index.ts';
import type { ErrPtr } from '../../kernel/err-ptr.ts';
import { shl, toUint } from '../../kernel/integers.ts';
import type { Register } from '../../kernel/registers.ts';
import type { DeviceNode } from '../../of/index.ts';
import type { ClkHw, ClkOps, ClkParentData, ClkParents } from '../contracts.ts';
import {
  anyParent,
  byData,
  byHw,
  byName,
  checkBytes,
  exceedsLowWord,
  managed,
  type Naming,
  registerType,
  returningClk,
} from './forms.ts';
import { hasFlag, registerAccess } from './register-access.ts';

export const CLK_GATE_SET_TO_DISABLE = 1 << 0;
export const CLK_GATE_HIWORD_MASK = 1 << 1;
export const CLK_GATE_BIG_ENDIAN = 1 << 2;

export interface ClkGate extends ClkHw {
  reg: Register;
  bit_idx: number;
  flags?: number;
}

export const to_clk_gate = (hw: ClkHw) => hw as ClkGate;

const { read, update } = registerAccess(CLK_GATE_BIG_ENDIAN, CLK_GATE_HIWORD_MASK);

function bitOf(gate: ClkGate): number {
  return toUint(shl(1, gate.bit_idx));
}

function setRunning(gate: ClkGate, running: boolean): void {
  update(gate, bitOf(gate), running === hasFlag(gate, CLK_GATE_SET_TO_DISABLE) ? 0 : bitOf(gate));
}

export function clk_gate_is_enabled(hw: ClkHw): number {
  const gate = to_clk_gate(hw);
  const value = hasFlag(gate, CLK_GATE_SET_TO_DISABLE) ? ~read(gate) : read(gate);
  return value & bitOf(gate) ? 1 : 0;
}

export const clk_gate_ops: Readonly<ClkOps> = {
  enable(gate: ClkGate) {
    setRunning(gate, true);
    return 0;
  },
  disable: (gate: ClkGate) => setRunning(gate, false),
  is_enabled: clk_gate_is_enabled,
};

type Settings = [flags: number, reg: Register, bit_idx: number, clk_gate_flags: number];

function register(dev: Device | null, np: DeviceNode | null, name: string, parents: ClkParents, settings: Settings) {
  const [flags, reg, bit_idx, clk_gate_flags] = settings;
  checkBytes({ bit_idx, clk_gate_flags });
  const gate: ClkGate = { init: { name, ops: clk_gate_ops, flags, ...parents }, reg, bit_idx, flags: clk_gate_flags };
  return (hasFlag(gate, CLK_GATE_HIWORD_MASK) && exceedsLowWord(name, bit_idx, 1)) || registerType(dev, np, gate);
}

export function __clk_hw_register_gate(
  dev: Device | null,
  np: DeviceNode | null,
  name: string,
  parent_name: string | null,
  parent_hw: ClkHw | null,
  parent_data: ClkParentData | null,
  ...settings: Settings
): ClkGate | ErrPtr {
  return register(dev, np, name, anyParent(parent_name, parent_hw, parent_data), settings);
}

function form<Parent>(naming: Naming<Parent>) {
  return (dev: Device | null, name: string, parent: Parent, ...settings: Settings) =>
    register(dev, null, name, naming(parent), settings);
}

export const clk_hw_register_gate = form(byName);
export const clk_hw_register_gate_parent_hw = form(byHw);
export const clk_hw_register_gate_parent_data = form(byData);
export const __devm_clk_hw_register_gate = managed(__clk_hw_register_gate);
export const devm_clk_hw_register_gate = managed(clk_hw_register_gate);
/** From kernels later than 6.12. */
export const devm_clk_hw_register_gate_parent_hw = managed(clk_hw_register_gate_parent_hw);
export const devm_clk_hw_register_gate_parent_data = managed(clk_hw_register_gate_parent_data);
export const clk_register_gate = returningClk(clk_hw_register_gate);
