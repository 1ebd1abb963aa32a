import { readEvent } from '../../../scenario/language/events.ts';
import { fieldCheckReader } from '../../../scenario/language/fields.ts';
import { oneOf, REGISTER } from '../../../scenario/language/forms.ts';
import { type Line, Misread, quote } from '../../../scenario/language/line.ts';
import { BOARD_FIELDS } from './fields.ts';
import { ADDRESS } from './steps.ts';
import { type Check, FAULTS, type RegisterWrite, type Wait } from './syntax.ts';

const readField = fieldCheckReader(BOARD_FIELDS, ['=', '!=']);

function readPair(word: string, sign: string, what: string): [address: number, value: number] {
  const [address, value, extra] = word.split(sign);
  if (!address || !value || extra !== undefined)
    throw new Misread(`expected ADDRESS${sign}${what}, not ${quote(word)}`);
  return [ADDRESS.read(address), REGISTER.read(value)];
}

function readWrite(word: string): RegisterWrite {
  const [address, value] = readPair(word, '=', 'VALUE');
  return { address, value };
}

function readWait(word: string): Wait {
  const [address, bits] = readPair(word, ':', 'BITS');
  return { address, bits };
}

function listFrom<T>(line: Line, first: number, what: string, read: (word: string) => T): T[] {
  if (line.words[first] !== 'none') return line.readRest(first, `${what}, or "none"`, read);
  line.end(first + 1, [...line.words.slice(0, first), 'none'].join(' '));
  return [];
}

export const CHECK_READERS: Readonly<Record<Check['kind'], (line: Line) => Check>> = {
  expect: (line) => ({
    kind: 'expect',
    clock: line.read(1, "a clock's name", String),
    fields: line.readRest(2, 'FIELD=VALUE', readField),
  }),
  writes: (line) => ({ kind: 'writes', list: listFrom(line, 1, 'ADDRESS=VALUE', readWrite) }),
  writes_to: (line) => ({
    kind: 'writes_to',
    address: line.read(1, 'ADDRESS', ADDRESS.read),
    list: listFrom(line, 2, 'VALUE', REGISTER.read),
  }),
  waits: (line) => ({ kind: 'waits', list: listFrom(line, 1, 'ADDRESS:BITS', readWait) }),
  events: (line) => ({ kind: 'events', list: listFrom(line, 1, 'events', readEvent) }),
  faults: (line) => {
    const list = listFrom(line, 1, FAULTS.join(' or '), oneOf('fault', FAULTS).read);
    return { kind: 'faults', list: FAULTS.filter((fault) => list.includes(fault)) };
  },
};
