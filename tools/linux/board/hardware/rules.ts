/** The `.hw` format, which says how a vendor's hardware differs from plain memory. docs/boards.md describes it. */

import { readdirSync } from 'node:fs';
import { join } from 'node:path';

import { UNIT_SIZE } from '../../../../suites/board/addresses.ts';
import { compileGlob } from '../../../io/glob.ts';
import { packageRoot } from '../../../io/package-root.ts';
import { readText } from '../../../io/read-file.ts';
import { BIT_COUNT, between, type Form, keyOf, NAME, RATE, U32 } from '../../../scenario/language/forms.ts';
import { splitRemark } from '../../../scenario/language/layout.ts';
import { Line, Misread, quote } from '../../../scenario/language/line.ts';
import { readSigned, readUnsigned } from '../../../scenario/language/numbers.ts';
import type { ChipTrait, RuleKind } from '../../agent/commands.ts';

/** Every `stride`th byte from `from` up to `to`, within entry `reg` of the node's registers, or within all of them. */
export interface Span {
  readonly reg?: number;
  readonly from: number;
  readonly to: number;
  readonly stride: number;
}

export type Rule =
  | { readonly type: 'registers'; readonly kind: RuleKind; readonly span: Span; readonly args: readonly number[] }
  | { readonly type: 'trait'; readonly trait: ChipTrait; readonly value: number }
  | { readonly type: 'whole'; readonly functions: readonly string[] }
  | { readonly type: 'stand_in'; readonly name: string; readonly rate: number; readonly cells: readonly number[] }
  | { readonly type: 'answer'; readonly function: string; readonly value: number }
  | { readonly type: 'no_clocks' }
  | { readonly type: 'start'; readonly clocks: string; readonly rate: number }
  | { readonly type: 'unwired'; readonly inputs: readonly string[] };

export interface Section {
  matches(compatible: string): boolean;
  /** Its registers are those of a chip on a bus, and not memory. */
  readonly isForChip: boolean;
  readonly rules: Rule[];
}

const EVERYWHERE: Span = { from: 0, to: Infinity, stride: 4 };

const MISALIGNED = 'registers lie at multiples of 4, except in a section that starts with "chip"';

/** A chip's registers go by their numbers, so `scale` is 4 for it, and 1 for memory. */
function readSpan(word: string, scale: number): Span {
  const [, reg, from, to, stride] = /^(?:(\d+):)?(\w+)(?:\.\.(\w+)(?:\/(\w+))?)?$/.exec(word) ?? [];
  if (from === undefined)
    throw new Misread(`expected OFFSET, FIRST..LAST, FIRST..LAST/STEP or all, not ${quote(word)}`);
  if (from === 'all') return reg === undefined ? EVERYWHERE : { ...EVERYWHERE, reg: Number(reg) };
  const read = (digits: string): number => readUnsigned(digits) * scale;
  const span = { from: read(from), to: read(to ?? from) + 4, stride: stride === undefined ? 4 : read(stride) };
  if (span.from % 4 || span.stride % 4 || span.stride === 0) throw new Misread(MISALIGNED);
  if (scale > 1 && span.to > UNIT_SIZE) throw new Misread('no chip has a register with so high a number');
  if (span.to <= span.from) throw new Misread('the last offset lies before the first');
  return { ...span, reg: Number(reg ?? 0) };
}

function readDistance(word: string, scale: number): number {
  const distance = readSigned(word.replace(/^\+/, '')) * scale;
  if (distance % 4) throw new Misread(MISALIGNED);
  return distance;
}

type Reader = (line: Line, scale: number) => Rule;

function onRegisters(kind: RuleKind, ...args: [what: string, read: (word: string, scale: number) => number][]): Reader {
  return (line, scale) => {
    line.end(2 + args.length, [line.words[0], 'REGISTERS', ...args.map(([what]) => what)].join(' '));
    const span = line.read(1, 'REGISTERS', (word) => readSpan(word, scale));
    const numbers = args.map(([what, read], at) => line.read(2 + at, what, (word) => read(word, scale)));
    return { type: 'registers', kind, span, args: numbers };
  };
}

/** One that takes no number is a yes. */
function onChip(trait: ChipTrait, what?: string, form: Form<number> = U32): Reader {
  return (line, scale) => {
    if (scale === 1) line.fail(0, 'this rule belongs in a section that starts with "chip"');
    line.end(what ? 2 : 1, what ? `${trait} ${what}` : trait);
    return { type: 'trait', trait, value: what ? line.read(1, what, form.read) : 1 };
  };
}

const READERS = {
  value: onRegisters('fill', ['VALUE', U32.read]),
  masked: onRegisters('masked'),
  sets: onRegisters('sets', ['DISTANCE', readDistance]),
  clears: onRegisters('clears', ['DISTANCE', readDistance]),
  toggles: onRegisters('toggles', ['DISTANCE', readDistance]),
  ones: onRegisters('ones', ['BITS', U32.read]),
  zeros: onRegisters('zeros', ['BITS', U32.read]),
  flips: onRegisters('flips', ['BITS', U32.read]),
  copies: onRegisters('copies', ['DISTANCE', readDistance], ['BITS', U32.read], ['FROM_BITS', U32.read]),
  inverts: onRegisters('inverts', ['DISTANCE', readDistance], ['BITS', U32.read], ['FROM_BITS', U32.read]),
  mirrors: onRegisters('mirrors', ['DISTANCE', readDistance]),
  password: onRegisters('password', ['BITS', U32.read], ['VALUE', U32.read]),
  address_bits: onChip('address_bits', 'COUNT', BIT_COUNT),
  value_bits: onChip('value_bits', 'COUNT', between(1, 32)),
  command_flags: onChip('command_flags', 'BITS'),
  counts_reads: onChip('counts_reads'),
  counts_writes: onChip('counts_writes'),
  page_register: onChip('page_register', 'REGISTER'),
  answer(line) {
    line.end(3, 'answer FUNCTION VALUE');
    return { type: 'answer', function: line.read(1, 'FUNCTION', String), value: line.read(2, 'VALUE', readSigned) };
  },
  whole: (line) => ({ type: 'whole', functions: line.readRest(1, 'FUNCTION', String) }),
  stand_in: (line) => ({
    type: 'stand_in',
    name: line.read(1, 'NAME', NAME.read),
    rate: line.read(2, 'RATE', RATE.read),
    cells: line.words.length > 3 ? line.readRest(3, 'CELL', U32.read) : [],
  }),
  unwired: (line) => ({ type: 'unwired', inputs: line.readRest(1, 'INPUT', String) }),
  no_clocks(line) {
    line.end(1, 'no_clocks');
    return { type: 'no_clocks' };
  },
  start(line) {
    line.end(3, 'start CLOCK RATE');
    return { type: 'start', clocks: line.read(1, 'CLOCK', String), rate: line.read(2, 'RATE', RATE.read) };
  },
} satisfies Record<string, Reader>;

const RULE = keyOf('rule', READERS);

export function parseRules(file: string, text: string): Section[] {
  const sections: Section[] = [];
  for (const [index, written] of text.split('\n').entries()) {
    const line: Line = new Line(splitRemark(written).code, file, index + 1);
    const isForChip = line.words[0] === 'chip';
    if (line.words[0] === 'for' || isForChip) {
      const globs = line.readRest(1, 'a compatible', compileGlob);
      sections.push({ matches: (compatible) => globs.some((matches) => matches(compatible)), isForChip, rules: [] });
    } else if (line.words.length > 0) {
      const rule = READERS[line.read(0, 'a rule', RULE.read)](line, sections.at(-1)?.isForChip ? 4 : 1);
      (sections.at(-1) ?? line.fail(0, 'a rule needs a line "for COMPATIBLE" above it')).rules.push(rule);
    }
  }
  return sections;
}

export const hasChipRules = (files: readonly string[]): boolean =>
  files.some((file) => parseRules(file, readText(file)).some(({ isForChip }) => isForChip));

/** The rules that ship, and then the user's, which so have the last word. */
export function loadRules(userFiles: readonly string[]): Section[] {
  const folder = join(packageRoot(), 'tools/linux/board/hardware/vendors');
  const shipped = readdirSync(folder)
    .sort()
    .map((name) => join(folder, name));
  return [...shipped, ...userFiles].flatMap((file) => parseRules(file, readText(file)));
}
