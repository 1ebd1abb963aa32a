/** The kinds of word that a scenario is made of, each with its reader and its printer. */
import { didYouMean } from '../../../framework/input/did-you-mean.ts';
import { ERRNO_NAMES, errname, errnoNamed } from '../../../framework/kernel/errno-names.ts';
import { LIMITS } from './limits.ts';
import { Misread, quote } from './line.ts';
import { printAddress, printHex, printPlain, printRate, readAddress, readSigned, readUnsigned } from './numbers.ts';
import type { Ratio, TableRow } from './syntax.ts';

export interface Form<T> {
  read(word: string): T;
  /** With `plain`, a rate has no unit. */
  print(value: T, plain?: boolean): string;
}

/** An error for a word that is none of `known`, with the nearest of them or else, if they are few, all. */
export function unknown(what: string, word: string, known: readonly string[]): Misread {
  const choices = known.length > 0 && known.length <= 14 ? `; expected one of: ${known.join(', ')}` : '';
  return new Misread(`unknown ${what} ${quote(word)}${didYouMean(word, known) || choices}`, word);
}

export function oneOf<const Word extends string>(what: string, words: readonly Word[]): Form<Word> {
  const known = new Map<string, Word>(words.map((word) => [word, word]));
  return {
    read(word) {
      const found = known.get(word);
      if (found === undefined) throw unknown(what, word, words);
      return found;
    },
    print: (word) => word,
  };
}

export function keyOf<Table extends object>(what: string, table: Table): Form<keyof Table & string> {
  return oneOf(what, Object.keys(table) as (keyof Table & string)[]);
}

export function listOf<T>(item: Form<T>, separator: string, limit: number): Form<readonly T[]> {
  return {
    read(word) {
      const items = word.split(separator, limit + 1);
      if (items.length > limit) throw new Misread(`this list is longer than the limit of ${limit}`, word);
      if (items.includes('')) throw new Misread(`a "${separator}" needs an item on each side, with no space`, word);
      return items.map((text) => item.read(text));
    },
    print: (items) => items.map((value) => item.print(value)).join(separator),
  };
}

export function between(least: number, most: number, print: (value: number) => string = printPlain): Form<number> {
  return {
    read(word) {
      const value = readSigned(word);
      if (value >= least && value <= most) return value;
      throw new Misread(`${quote(word)} is out of range: it must be from ${print(least)} to ${print(most)}`, word);
    },
    print,
  };
}

function readPair(word: string, separator: string, shape: string): [number, number] {
  const [first, second, extra] = word.split(separator, 3);
  if (!first || !second || extra !== undefined) throw new Misread(`expected ${shape}, not ${quote(word)}`, word);
  return [U32.read(first), U32.read(second)];
}

export const NAME: Form<string> = {
  read(word) {
    if (word === '') throw new Misread('a name is missing');
    if (word.length > LIMITS.nameLength) {
      throw new Misread(`this name is longer than the limit of ${LIMITS.nameLength} characters`, word);
    }
    const forbidden = word.search(/[,=()#]/);
    if (forbidden >= 0) throw new Misread(`a name cannot hold "${word[forbidden]}"`, word.slice(forbidden));
    return word;
  },
  print: (name) => name,
};

export const WORD: Form<string> = { read: String, print: String };

/** A driver may put anything in a name. */
export const formOn = <T>(form: Form<T>, onBoard: boolean): Form<T | string> =>
  onBoard && (form as Form<unknown>) === NAME ? WORD : form;

export const RATE: Form<number> = {
  read: readUnsigned,
  print: (rate, plain) => (plain ? printPlain(rate) : printRate(rate)),
};
export const COUNT: Form<number> = { read: readUnsigned, print: printPlain };
export const U32 = between(0, 2 ** 32 - 1);
export const ORDINAL = between(1, 2 ** 32 - 1);
export const FUNCTION: Form<string> = {
  read(word) {
    if (!/^[A-Za-z_]\w*$/.test(word)) throw new Misread(`expected the name of a C function, not ${quote(word)}`);
    return word;
  },
  print: String,
};
export const INT = between(-(2 ** 31), 2 ** 31 - 1);
export const REGISTER = between(0, 2 ** 32 - 1, printHex);
export const ADDRESS: Form<number> = { read: readAddress, print: printAddress };
export const BIT_POSITION = between(0, 31);
export const BIT_COUNT = between(0, 32);
export const TRUTH = oneOf('truth value', ['true', 'false']);

/** A driver may write a single byte, but registers are kept whole. */
export const WORD_ADDRESS: Form<number> = {
  read(word) {
    const address = readAddress(word);
    if (address % 4) throw new Misread('registers lie at multiples of 4');
    return address;
  },
  print: printAddress,
};

export const RATIO: Form<Ratio> = {
  read(word) {
    const [num, den] = readPair(word, '/', 'NUM/DEN');
    return { num, den };
  },
  print: ({ num, den }) => `${num}/${den}`,
};

export const MUX_ROW: Form<TableRow> = {
  read: (word) => ({ value: U32.read(word) }),
  print: ({ value }) => `${value}`,
};

export const DIVIDER_ROW: Form<TableRow> = {
  read(word) {
    const [value, divisor] = readPair(word, ':', 'VALUE:DIVISOR');
    return { value, divisor };
  },
  print: ({ value, divisor }) => `${value}:${divisor}`,
};

/** A number of the given form, or a negative errno. */
export function orErrno(form: Form<number>): Form<number> {
  return {
    read(word) {
      if (!/^-?E/i.test(word)) return readSigned(word);
      const errno = errnoNamed(word);
      if (errno === undefined) throw unknown('errno', word, ERRNO_NAMES);
      return errno;
    },
    print: (value, plain) => (value < 0 ? (errname(value) ?? String(value)) : form.print(value, plain)),
  };
}

const TIME_UNITS = ['ns', 'us', 'ms', 's'];

/** In nanoseconds. */
export const DURATION: Form<number> = {
  read(word) {
    const [, digits, unit = ''] = /^(\d+)([a-z]+)$/.exec(word) ?? [];
    const ns = word === '0' ? 0 : Number(digits) * 1000 ** TIME_UNITS.indexOf(unit);
    if (word !== '0' && !TIME_UNITS.includes(unit))
      throw new Misread(`expected a whole number of ${TIME_UNITS.join(', ')}, such as 100us, not ${quote(word)}`, word);
    if (!Number.isSafeInteger(ns)) throw new Misread(`${quote(word)} is too long a time`, word);
    return ns;
  },
  print(ns) {
    const power = TIME_UNITS.findLastIndex((_, at) => ns % 1000 ** at === 0);
    return ns === 0 ? '0' : `${ns / 1000 ** power}${TIME_UNITS[power]}`;
  },
};
