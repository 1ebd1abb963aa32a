/** Objects that have an address in the kernel, and keep their identity on both sides. */
import { ERR_PTR, type ErrPtr, IS_ERR } from '../../../../framework/kernel/err-ptr.ts';
import { type Session, sessionState, type Word } from '../session.ts';
import { errnoIn, INT } from './scalars.ts';
import type { Type } from './type.ts';

export class ObjectTable<T extends object> {
  readonly addresses: Map<T, Word>;
  readonly objects: Map<Word, T>;

  constructor(from?: ObjectTable<T>) {
    this.addresses = new Map(from?.addresses);
    this.objects = new Map(from?.objects);
  }

  add(object: T, address: Word): T {
    this.addresses.set(object, address);
    this.objects.set(address, object);
    return object;
  }

  /** Its memory may be used for another. */
  forget(address: Word): T | undefined {
    const object = this.objects.get(address);
    this.objects.delete(address);
    if (object) this.addresses.delete(object);
    return object;
  }
}

export type Pointer<T> = T | ErrPtr | null;

export interface ObjectType<T extends object> extends Type<Pointer<T>> {
  table(session: Session): ObjectTable<T>;
}

/** Each adds to the table, and does so before it follows any pointer that could lead back. */
interface Crossing<T extends object> {
  /** For an object that the kernel has not seen yet. */
  send(session: Session, object: T, table: ObjectTable<T>): void;
  /** For one that the test has not. */
  receive(session: Session, address: Word, table: ObjectTable<T>): T;
}

export function objectType<T extends object>({ send, receive }: Crossing<T>): ObjectType<T> {
  const table = sessionState((_, outer?: ObjectTable<T>) => new ObjectTable(outer));
  return {
    isPointer: true,
    failure: INT.failure,
    table,
    toC(session, value) {
      if (value === null || value === undefined) return 0n;
      if (IS_ERR(value)) return BigInt(value.errno);
      const known = table(session);
      if (!known.addresses.has(value)) send(session, value, known);
      return known.addresses.get(value) ?? 0n;
    },
    fromC(session, word) {
      const errno = errnoIn(session, word);
      if (errno || !word) return errno ? ERR_PTR(errno) : null;
      return table(session).objects.get(word) ?? receive(session, word, table(session));
    },
  };
}

/** Makes `key` a property that asks the kernel, and that printing and comparing pass over. */
export function defineLive(object: object, key: string, get: () => unknown, set?: (value: never) => void): void {
  Object.defineProperty(object, key, {
    get,
    set: set as (value: unknown) => void,
    configurable: true,
    enumerable: false,
  });
}
