/** The lines that check a step: how each is read and printed. */
import { BUGS, RESOURCES } from '../../../suites/board/conduct.ts';
import { printEvent, readEvent } from './events.ts';
import { printFieldCheck, readFieldCheck } from './fields.ts';
import { ADDRESS, DURATION, INT, oneOf, REGISTER } from './forms.ts';
import { type Line, Misread, quote } from './line.ts';
import { printAddress, printHex } from './numbers.ts';
import { remembering } from './remembering.ts';
import type { Check, Comparison, EventsCheck, ExpectCheck, Step } from './syntax.ts';

export const FAULTS = ['warn', 'divide_by_zero'] as const;

const readKnownEvent = remembering(readEvent);
const readField = remembering((word) => readFieldCheck(word, false));
const readBoardField = (word: string) => readFieldCheck(word, true);

function readPair(word: string, sign: string, what: string): [address: number, value: number] {
  const [address, value, extra] = word.split(sign);
  if (!address || !value || extra !== undefined)
    throw new Misread(`expected ADDRESS${sign}${what}, not ${quote(word)}`);
  return [ADDRESS.read(address), REGISTER.read(value)];
}

function readWrite(word: string) {
  const [address, value] = readPair(word, '=', 'VALUE');
  return { address, value };
}

function readWait(word: string) {
  const [address, bits] = readPair(word, ':', 'BITS');
  return { address, bits };
}

function readKept(word: string) {
  const [resource, count, extra] = word.split('=');
  if (!resource || !count || extra !== undefined) throw new Misread(`expected RESOURCE=COUNT, not ${quote(word)}`);
  return { resource: oneOf('resource', RESOURCES).read(resource), count: INT.read(count) };
}

function readTime(line: Line, kind: 'delay' | 'timeout'): Check {
  line.end(2, `${kind} TIME`);
  return line.read(1, 'a time, such as 100us or >=1ms', (word) => {
    const [sign = ''] = /^(!=|[<>]=?)/.exec(word) ?? [];
    return { kind, comparison: (sign || '=') as Comparison, ns: DURATION.read(word.slice(sign.length)) };
  });
}

function readMessage(word: string): string {
  if (/^\w+\([^()]*\)$/.test(word)) return word;
  throw new Misread(`expected a message with no space in it, such as CLOCK_RATE_SET(3,24000000), not ${quote(word)}`);
}

function listFrom<T>(line: Line, first: number, what: string, read: (word: string) => T): T[] {
  if (line.words[first] !== 'none') return line.readRest(first, `${what}, or "none"`, read);
  line.end(first + 1, [...line.words.slice(0, first), 'none'].join(' '));
  return [];
}

export const CHECK_READERS: Readonly<Record<Check['kind'], (line: Line, onBoard: boolean) => Check>> = {
  expect: (line, onBoard) => ({
    kind: 'expect',
    clock: line.read(1, "a clock's name", String),
    fields: line.readRest(2, 'FIELD=VALUE', onBoard ? readBoardField : readField),
  }),
  events: (line) => ({ kind: 'events', list: listFrom(line, 1, 'events', readKnownEvent) }),
  writes: (line) => ({ kind: 'writes', list: listFrom(line, 1, 'ADDRESS=VALUE', readWrite) }),
  writes_to: (line) => ({
    kind: 'writes_to',
    address: line.read(1, 'ADDRESS', ADDRESS.read),
    list: listFrom(line, 2, 'VALUE', REGISTER.read),
  }),
  waits: (line) => ({ kind: 'waits', list: listFrom(line, 1, 'ADDRESS:BITS', readWait) }),
  sends: (line) => ({ kind: 'sends', list: listFrom(line, 1, 'MESSAGE(...)', readMessage) }),
  faults: (line) => {
    const list = listFrom(line, 1, FAULTS.join(' or '), oneOf('fault', FAULTS).read);
    return { kind: 'faults', list: FAULTS.filter((fault) => list.includes(fault)) };
  },
  bugs: (line) => {
    const list = listFrom(line, 1, 'kinds of bug', oneOf('bug', BUGS).read);
    return { kind: 'bugs', list: BUGS.filter((bug) => list.includes(bug)) };
  },
  keeps: (line) => ({ kind: 'keeps', list: listFrom(line, 1, 'RESOURCE=COUNT', readKept) }),
  delay: (line) => readTime(line, 'delay'),
  timeout: (line) => readTime(line, 'timeout'),
};

function wordsOf(check: Check, plain?: boolean): readonly string[] {
  switch (check.kind) {
    case 'expect':
      return check.fields.map((field) => printFieldCheck(field, plain));
    case 'events':
      return check.list.map((event) => printEvent(event, plain));
    case 'writes':
      return check.list.map(({ address, value }) => `${printAddress(address)}=${printHex(value)}`);
    case 'waits':
      return check.list.map(({ address, bits }) => `${printAddress(address)}:${printHex(bits)}`);
    case 'writes_to':
      return check.list.map(printHex);
    case 'sends':
    case 'faults':
    case 'bugs':
      return check.list;
    case 'keeps':
      return check.list.map(({ resource, count }) => `${resource}=${count}`);
    case 'delay':
    case 'timeout':
      return [`${check.comparison === '=' ? '' : check.comparison}${DURATION.print(check.ns)}`];
  }
}

/** What follows a check's subject. */
export const printCheckValue = (check: Check, plain?: boolean): string => wordsOf(check, plain).join(' ') || 'none';

export function printCheck(check: Check, plain?: boolean): string {
  const subject =
    check.kind === 'expect' ? [check.clock] : check.kind === 'writes_to' ? [printAddress(check.address)] : [];
  return [check.kind, ...subject, printCheckValue(check, plain)].join(' ');
}

export const eventsCheckOf = ({ checks }: Step): EventsCheck | undefined =>
  checks?.find((check) => check.kind === 'events');

export const expectsOf = ({ checks = [] }: Step): ExpectCheck[] => checks.filter((check) => check.kind === 'expect');

export function withoutChecks(step: Step): Step {
  return { ...step, result: undefined, ppm: undefined, checks: undefined };
}
