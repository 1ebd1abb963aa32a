/** Which board a suite runs on, and how that starts. */
import { resolve } from 'node:path';
import { checkUlong, checkUnsigned } from '../../framework/kernel/arguments.ts';
import { currentKernel } from '../../framework/kernel/state.ts';
import { defineSuite, fileOf } from '../../kunit/define-suite.ts';
import type { KunitSuite } from '../../kunit/suite.ts';

/** What one register holds before the boot, or each of a run of them. */
export interface RegisterValue {
  readonly address: number;
  /** The last register of a run. */
  readonly last?: number;
  readonly value: number;
}

/** One call that fails: the `nth` that the function `caller` makes of the kernel's function `callee`. */
export interface FailingCall {
  readonly callee: string;
  readonly caller: string;
  /** The first, if it is absent. */
  readonly nth?: number;
}

/** Bits of a register that read as they are in `value`, whatever is written and however long a driver waits. */
export interface StuckBits {
  readonly address: number;
  readonly bits: number;
  readonly value: number;
}

/** The opening lines of a scenario. Paths count from the file that says this. */
export interface BoardStart {
  /** The name of one of the tree's boards, the path of a devicetree or of a driver, or a `compatible` to make one up for. */
  readonly board: string;
  /** C files from outside drivers/clk to run as clock drivers, such as a PHY's. */
  readonly drivers?: readonly string[];
  /** Dumps of registers by path, and single values, which win over those. */
  readonly registers?: readonly (string | RegisterValue)[];
  /** Files of rules for how registers behave. */
  readonly hardware?: readonly string[];
  /** A `clk_summary` whose parents and rates the board is to start with. */
  readonly like?: string;
  /** Leaves all other registers at zero, even if PLLs then stand still. */
  readonly bare?: boolean;
  /** Leaves out the devicetree's `assigned-clocks`. */
  readonly unassigned?: boolean;
  /** The rates of clocks that stand in for those of a provider that cannot run, by name. */
  readonly standIns?: Readonly<Record<string, number>>;
  /** Calls that fail during the boot. A driver that then gives up gets no stand-in. */
  readonly failingCalls?: readonly FailingCall[];
  /** From before the boot. */
  readonly stuckBits?: readonly StuckBits[];
  /** The width of `long`, whatever `--arch` says. */
  readonly bits?: 32 | 64;
}

const starts = new WeakMap<KunitSuite, BoardStart>();

export const NEEDS_A_KERNEL = "it runs on a board's real drivers, so it needs --kernel TREE";

/** With the file that its paths count from. Undefined for a suite that has no board. */
export function boardStartOf(suite: KunitSuite): { start: BoardStart; file: string } | undefined {
  const start = starts.get(suite);
  return start && { start, file: fileOf(suite) ?? resolve('suite') };
}

function checkRegister({ address, last = address, value }: RegisterValue): void {
  checkUnsigned(value, 'the value of a register', 32);
  if (checkUlong(address, 'address') % 4 || checkUlong(last, 'last') % 4 || last < address)
    throw new RangeError('registers lie at multiples of 4, and a run of them cannot end before it starts');
}

export function checkFailingCall({ callee, caller, nth = 1 }: FailingCall): void {
  if (typeof callee !== 'string' || typeof caller !== 'string')
    throw new TypeError('a failing call needs the names of its callee and its caller');
  if (checkUnsigned(nth, 'nth', 32) === 0) throw new RangeError('calls are counted from 1');
}

export function checkStuckBits({ address, bits, value }: StuckBits): void {
  checkRegister({ address, value });
  checkUnsigned(bits, 'bits', 32);
}

function checkWorld({ failingCalls = [], stuckBits = [], bits = 64 }: BoardStart): void {
  if (!Array.isArray(failingCalls) || !Array.isArray(stuckBits))
    throw new TypeError('failingCalls and stuckBits must be lists');
  for (const call of failingCalls) checkFailingCall(call);
  for (const stuck of stuckBits) checkStuckBits(stuck);
  if (bits !== 32 && bits !== 64) throw new RangeError('bits must be 32 or 64');
}

/** Suites are loaded without a type check, and a start that was misread would test some other board. */
function checkStart({
  board,
  drivers = [],
  registers = [],
  hardware = [],
  like = '',
  standIns = {},
}: BoardStart): void {
  if (typeof board !== 'string' || board === '') throw new TypeError('a suite on a board needs the name of the board');
  if (!Array.isArray(drivers) || drivers.some((path) => typeof path !== 'string'))
    throw new TypeError('drivers must be a list of files');
  if (!Array.isArray(registers)) throw new TypeError('registers must be a list of files and { address, value }');
  if (!Array.isArray(hardware) || [...hardware, like].some((path) => typeof path !== 'string'))
    throw new TypeError('hardware must be a list of files, and like one file');
  for (const register of registers) if (typeof register !== 'string') checkRegister(register);
  for (const [name, rate] of Object.entries(standIns)) checkUlong(rate, `the rate of ${name}`);
}

/** A suite whose cases each run on a fresh copy of a booted board. Export the result. */
export function board_test_suite<Priv = unknown>(definition: KunitSuite<Priv> & BoardStart): KunitSuite<Priv> {
  const {
    board,
    drivers,
    registers,
    hardware,
    like,
    bare,
    unassigned,
    standIns,
    failingCalls,
    stuckBits,
    bits,
    ...plain
  } = definition;
  const start = {
    board,
    drivers,
    registers,
    hardware,
    like,
    bare,
    unassigned,
    standIns,
    failingCalls,
    stuckBits,
    bits,
  };
  checkStart(start);
  checkWorld(start);
  const suite: KunitSuite<Priv> = {
    ...plain,
    suite_init(own) {
      // The command refuses it sooner. Another runner would pass each case that happens to ask the board nothing.
      if (!currentKernel().real) throw new Error(NEEDS_A_KERNEL);
      return plain.suite_init?.(own);
    },
  };
  defineSuite(suite, board_test_suite);
  starts.set(suite, start);
  return suite;
}
