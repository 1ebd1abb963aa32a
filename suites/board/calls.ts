/** What only a board answers: its registers, and all that its drivers do behind the clock core's back. */
import type { Clk } from '../../framework/clk/index.ts';
import { seam } from '../../framework/kernel/seam.ts';
import type { Conduct } from './conduct.ts';
import { onlyOnABoard } from './only-on-a-board.ts';

export interface RegisterWrite {
  readonly address: number;
  readonly value: number;
}

export interface Wait {
  readonly address: number;
  /** Those that the hardware had to change. */
  readonly bits: number;
}

/** What a clock's driver reads from the registers, with nothing taken from the core's cache. */
export interface HardwareView {
  /** Worked out from the root down. */
  readonly rate: number;
  readonly parent: string | null;
  /** Undefined if the driver cannot say. */
  readonly enabled: boolean | undefined;
  /** The core has the same parent and rate, and does not count on a gate that is off. */
  readonly consistent: boolean;
}

/** All that the drivers of one node did during the boot. */
export interface ProbeRecord extends Conduct {
  /** 0 or an errno, `none` if no driver started on the node, and otherwise a word for how it ended. */
  readonly result: number | string;
  readonly writes: readonly RegisterWrite[];
  /** To a firmware. */
  readonly messages: readonly string[];
  /** Each is for all of a register's bits, since the boot is not tried a bit at a time. */
  readonly waits: readonly Wait[];
  /** The kernel's warnings and the divisions by zero, each with its place. */
  readonly faults: readonly string[];
}

export type BoardOp =
  | 'prepare'
  | 'unprepare'
  | 'enable'
  | 'disable'
  | 'is_enabled'
  | 'set_parent'
  | 'set_rate'
  | 'get_parent'
  | 'recalc_rate';

interface BoardCalls {
  /** What the hardware would show a driver. No driver sees this read. */
  board_peek(address: number): number;
  /** Changes a register as the hardware would, whatever its rules for writes. */
  board_poke(address: number, value: number): void;
  /** Does `work`, and returns what the drivers wrote meanwhile. */
  board_writes(work: () => unknown): RegisterWrite[];
  /** Does `work`, and returns the messages that asked a firmware for a change meanwhile, as a scenario spells them. */
  board_messages(work: () => unknown): string[];
  /** Tries `work` on a copy of the board, which is then thrown away, and returns what the drivers waited for. */
  board_waits(work: () => unknown): Wait[];
  board_hardware(clk: Clk): HardwareView;
  /** Calls the driver behind the core's back, which reaches a gate that is held on. -EOPNOTSUPP if it has no such op. */
  board_call_op(clk: Clk, op: BoardOp, inputOrRate?: number): number;
  board_probe(node: string): ProbeRecord;
  /** Such as `of:acme,pll`, for a driver's file from the top of the tree. */
  board_module_aliases(file: string): string[];
  /** `node` is the path of the reset controller, and `cell` the line as a devicetree names it. */
  board_reset_assert(node: string, cell: number): number;
  board_reset_deassert(node: string, cell: number): number;
  board_reset(node: string, cell: number): number;
  board_power_on(domain: string): number;
  board_power_off(domain: string): number;
  /** The `nth` call from now that the function `caller` makes of `callee` fails. -ENOENT if its code has no such call. */
  board_fail_call(callee: string, caller: string, nth?: number): number;
  /** Drivers read these bits as they are in `value`, so a wait for them times out. No bits set the register free. */
  board_stick_bits(address: number, bits: number, value: number): void;
  /** Calls each driver's `dev_pm_ops` and syscore ops. If one refuses, the others are resumed. */
  board_suspend(): number;
  /** Every register forgets what was written to it, by the boot loader too. */
  board_lose_registers(): void;
  board_resume(): number;
  /** -ENODEV if no driver is bound to the node's device, and -EPERM if the driver forbids it. */
  board_unbind(node: string): number;
  board_bind(node: string): number;
  /** Makes each clock's folder in debugfs, which calls its `debug_init`, and reads `clk_summary`. */
  board_debugfs(): number;
  /** Gives a fixed-rate clock another rate, as if the board had another crystal. -EINVAL for any other clock. */
  board_fixed_rate(clk: Clk, rate: number): number;
}

export const {
  board_peek,
  board_poke,
  board_writes,
  board_messages,
  board_waits,
  board_hardware,
  board_call_op,
  board_probe,
  board_module_aliases,
  board_reset_assert,
  board_reset_deassert,
  board_reset,
  board_power_on,
  board_power_off,
  board_fail_call,
  board_stick_bits,
  board_suspend,
  board_lose_registers,
  board_resume,
  board_unbind,
  board_bind,
  board_debugfs,
  board_fixed_rate,
} = seam(new Proxy({} as BoardCalls, { get: () => onlyOnABoard }));
