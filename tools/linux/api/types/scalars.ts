/** Numbers, text, and values that the kernel only hands back. Each number is checked as it is on the model. */
import { checkInt, checkUlong, checkUnsigned } from '../../../../framework/kernel/arguments.ts';
import { EIO } from '../../../../framework/kernel/errno.ts';
import { toBigInt, ULONG_MAX } from '../../../../framework/kernel/integers.ts';
import { wordOf } from '../memory.ts';
import { type Session, sessionState, type Word } from '../session.ts';
import type { Type } from './type.ts';

const MAX_ERRNO = 4095n;

const bitsOf = ({ connection }: Session): number => connection.access.bits;

/** The errno that a word holds, or 0. */
export function errnoIn(session: Session, word: Word): number {
  const signed = BigInt.asIntN(bitsOf(session), word);
  return signed < 0n && signed >= -MAX_ERRNO ? Number(signed) : 0;
}

export const VOID: Type<undefined> = { isPointer: false, toC: () => 0n, fromC: () => undefined };

export const BOOL: Type<boolean> = {
  isPointer: false,
  toC: (_, value) => (value ? 1n : 0n),
  fromC: (_, word) => BigInt.asUintN(32, word) !== 0n,
};

export const int = (name: string): Type<number> => ({
  isPointer: false,
  toC: (_, value) => BigInt(checkInt(value, name)),
  fromC: (_, word) => Number(BigInt.asIntN(32, word)),
});

/** As on the model, a callback that returns nothing has succeeded. */
export const INT: Type<number> = {
  ...int('it'),
  failure: BigInt(-EIO),
  toC: (_, value) => BigInt(checkInt(Number(value ?? 0), 'a result that is an int')),
};

export const unsigned = (name: string, bits: 8 | 16 | 32 = 32): Type<number> => ({
  isPointer: false,
  toC: (_, value) => BigInt(checkUnsigned(value, name, bits)),
  fromC: (_, word) => Number(BigInt.asUintN(bits, word)),
});

export const UINT = unsigned('it');

/** Flags and masks, which JavaScript's bit operators may have left negative. */
export const BITS: Type<number> = { ...UINT, toC: (_, value) => BigInt(value >>> 0) };

export const ulong = (name: string): Type<number> => ({
  isPointer: false,
  toC(session, value) {
    const isMost = checkUlong(value, name) === ULONG_MAX;
    return bitsOf(session) === 64 || isMost ? toBigInt(value) : BigInt(checkUnsigned(value, name, 32));
  },
  fromC: (session, word) => (errnoIn(session, word) === -1 ? ULONG_MAX : Number(word)),
});

export const ULONG = ulong('a rate');

/** A rate or an errno. With 32 bits, a rate above 2.1 GHz is a negative long that is no errno. */
export const LONG: Type<number> = {
  isPointer: false,
  failure: INT.failure,
  toC: (session, value) => (value < 0 ? INT : ULONG).toC(session, value),
  fromC: (session, word) => errnoIn(session, word) || Number(BigInt.asIntN(64, word)),
};

export const U64: Type<bigint> = { isPointer: false, toC: (_, value) => BigInt(value), fromC: (_, word) => word };

/** A pointer that is never looked behind. */
export const ADDRESS: Type<Word> = { ...U64, isPointer: true };

export const TEXT: Type<string | null> = {
  isPointer: true,
  toC(session, text) {
    if (text === null || text === undefined) return 0n;
    if (typeof text !== 'string') throw new TypeError(`a name must be a string, not ${typeof text}`);
    return session.memory.storeText(text);
  },
  fromC: (session, word) => (word ? session.memory.readText(word) : null),
};

/** A field that is an array of `char`. */
export const INLINE_TEXT: Type<string> = {
  ...TEXT,
  toC: (_, text) => wordOf(Buffer.from(text)),
  fromC: (_, word) => Buffer.from(word.toString(16), 'hex').reverse().toString(),
};

const tokens = sessionState((_, outer?: Map<unknown, Word>) => new Map(outer ?? [[null, 0n]]));

/** `void *data`. The value stays here, and the kernel gets a number for it. */
export const DATA: Type = {
  isPointer: true,
  toC(session, value) {
    const known = tokens(session);
    if (!known.has(value)) known.set(value, BigInt(known.size));
    return known.get(value) ?? 0n;
  },
  fromC(session, word) {
    for (const [value, token] of tokens(session)) if (token === word) return value;
    return session.connection.refuse('a way to read the data of a driver that is written in C');
  },
};
