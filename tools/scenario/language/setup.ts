/** The lines that say how a board starts. */
import type { BoardStart, FailingCall, StuckBits } from '../../../suites/board/start.ts';
import { FUNCTION, ORDINAL, oneOf, RATE, REGISTER, WORD_ADDRESS } from './forms.ts';
import { type Line, Misread } from './line.ts';
import { printAddress, printHex } from './numbers.ts';
import type { SetupLine } from './syntax.ts';

export const SETUP_WORDS: readonly SetupLine['kind'][] = [
  'board',
  'dts',
  'driver',
  'bare',
  'register',
  'registers',
  'hardware',
  'like',
  'unassigned',
  'stand_in',
  'failing_call',
  'stuck_bits',
  'bits',
  'all_drivers',
];

function readRegisters(word: string): { address: number; last?: number } {
  const [address = 0, last] = word.split('..', 2).map(WORD_ADDRESS.read);
  if ((last ?? address) < address) throw new Misread('the last address lies before the first');
  return last === undefined ? { address } : { address, last };
}

const WIDTH = oneOf('width', ['32', '64']);

function readFailingCall(line: Line): FailingCall {
  if (line.words.length !== 3) line.end(4, 'failing_call CALLEE CALLER [NTH]');
  const names = { callee: line.read(1, 'CALLEE', FUNCTION.read), caller: line.read(2, 'CALLER', FUNCTION.read) };
  return line.words.length > 3 ? { ...names, nth: line.read(3, 'NTH', ORDINAL.read) } : names;
}

function readStuckBits(line: Line): StuckBits {
  line.end(4, 'stuck_bits ADDRESS BITS VALUE');
  return {
    address: line.read(1, 'ADDRESS', WORD_ADDRESS.read),
    bits: line.read(2, 'BITS', REGISTER.read),
    value: line.read(3, 'VALUE', REGISTER.read),
  };
}

export function readSetup(line: Line, kind: SetupLine['kind']): SetupLine {
  if (kind === 'failing_call') return { kind, ...readFailingCall(line) };
  if (kind === 'stuck_bits') return { kind, ...readStuckBits(line) };
  if (kind === 'bits') {
    line.end(2, 'bits 32|64');
    return { kind, bits: line.read(1, '32 or 64', WIDTH.read) === '32' ? 32 : 64 };
  }
  if (kind === 'dts') return { kind, text: line.textAfter(0) };
  if (kind === 'bare' || kind === 'unassigned' || kind === 'all_drivers') {
    line.end(1, kind);
    return { kind };
  }
  if (kind === 'stand_in') {
    line.end(3, 'stand_in CLOCK RATE');
    return { kind, clock: line.read(1, 'CLOCK', String), rate: line.read(2, 'RATE', RATE.read) };
  }
  if (kind !== 'register')
    return { kind, name: line.read(1, kind === 'board' ? 'NAME' : 'FILE', () => line.textFrom(1)) };
  line.end(3, 'register ADDRESS[..LAST] VALUE');
  return { kind, ...line.read(1, 'ADDRESS', readRegisters), value: line.read(2, 'VALUE', REGISTER.read) };
}

export function printSetup(line: SetupLine): string {
  if (line.kind === 'failing_call') return [line.kind, line.callee, line.caller, line.nth ?? []].flat().join(' ');
  if (line.kind === 'stuck_bits')
    return `stuck_bits ${printAddress(line.address)} ${printHex(line.bits)} ${printHex(line.value)}`;
  if (line.kind === 'bits') return `bits ${line.bits}`;
  if (line.kind === 'dts') return `dts ${line.text}`.trimEnd();
  if (line.kind === 'stand_in') return `stand_in ${line.clock} ${RATE.print(line.rate)}`;
  if (line.kind !== 'register') return 'name' in line ? `${line.kind} ${line.name}` : line.kind;
  const last = line.last === undefined ? '' : `..${printAddress(line.last)}`;
  return `register ${printAddress(line.address)}${last} ${printHex(line.value)}`;
}

/** The file's lines, and then the case's own. */
export function setupOf(...parts: readonly { readonly setup?: readonly SetupLine[] }[]): SetupLine[] {
  return parts.flatMap(({ setup = [] }) => setup);
}

export interface ScenarioStart extends BoardStart {
  /** The board's devicetree, if the scenario holds it. */
  readonly source?: string;
}

/** Each line keeps its number, so that a fault in it is told at its place in the scenario. */
function sourceIn(lines: readonly SetupLine[]): string | undefined {
  const source: string[] = [];
  for (const one of lines)
    if (one.kind === 'dts') source[Math.max(source.length, (one.line ?? 0) - 1)] = `    ${one.text}`;
  return source.length > 0 ? source.join('\n') : undefined;
}

/** With the line that names the board. Undefined if none does. */
export function startOf(lines: readonly SetupLine[]): { start: ScenarioStart; line: number | undefined } | undefined {
  const named = (kind: SetupLine['kind']) =>
    lines.flatMap((line) => (line.kind === kind && 'name' in line ? line : []));
  const filesOf = (kind: SetupLine['kind']): string[] => named(kind).map(({ name }) => name);
  const board = named('board').at(-1);
  if (!board) return undefined;
  const values = lines.flatMap((set) =>
    set.kind === 'register' ? [{ address: set.address, last: set.last, value: set.value }] : [],
  );
  const start = {
    board: board.name,
    source: sourceIn(lines.slice(lines.indexOf(board))),
    drivers: filesOf('driver'),
    registers: [...filesOf('registers'), ...values],
    hardware: filesOf('hardware'),
    like: filesOf('like').at(-1),
    bare: lines.some(({ kind }) => kind === 'bare'),
    unassigned: lines.some(({ kind }) => kind === 'unassigned'),
    standIns: Object.fromEntries(lines.flatMap((set) => (set.kind === 'stand_in' ? [[set.clock, set.rate]] : []))),
    failingCalls: lines.flatMap((set) =>
      set.kind === 'failing_call' ? [{ callee: set.callee, caller: set.caller, nth: set.nth }] : [],
    ),
    stuckBits: lines.flatMap((set) =>
      set.kind === 'stuck_bits' ? [{ address: set.address, bits: set.bits, value: set.value }] : [],
    ),
    bits: lines.findLast((set) => set.kind === 'bits')?.bits,
  };
  return { start, line: board.line };
}
