/** C's structures, laid out as the tree's own headers have them. */
import { declareConstant } from '../c-table.ts';
import { bytesOf, wordOf } from '../memory.ts';
import { type Session, sessionState, type Word } from '../session.ts';
import { ObjectTable, objectType } from './objects.ts';
import { given, type Type } from './type.ts';

type Values = Record<string, unknown>;

/** A function among the fields is called with its object as `this`. */
export interface FieldType<T = unknown> extends Type<T> {
  toC(session: Session, value: T, owner?: object): Word;
}

/** With the name of the member in C, where that is another. */
type FieldSpec = FieldType | readonly [member: string, type: FieldType];

interface Field {
  readonly key: string;
  readonly type: FieldType;
  readonly offset: string;
  readonly size: string;
  /** As a user would look for it: `clk_ops.round_rate`. */
  readonly what: string;
}

export class Struct<T extends object = Values> {
  readonly fields: readonly Field[];
  readonly #size: string;

  /** An empty member stands for the whole, so that a plain number can be one too. */
  constructor(cType: string, fields: Readonly<Record<string, FieldSpec>>) {
    this.#size = declareConstant(`sizeof(${cType})`);
    this.fields = Object.entries(fields).map(([key, spec]) => {
      const [member, type] = 'toC' in spec ? [key, spec] : spec;
      return {
        key,
        type,
        offset: declareConstant(member ? `offsetof(${cType}, ${member})` : '0'),
        size: member ? declareConstant(`sizeof_field(${cType}, ${member})`) : this.#size,
        what: `${cType.replace('struct ', '')}.${member}`,
      };
    });
  }

  size({ connection }: Session): number {
    return Number(connection.constant(this.#size));
  }

  /** The fields that `value` has. Zeroed memory needs only those that are not 0. */
  write(session: Session, address: Word, value: Partial<T>): void {
    for (const field of this.fields)
      if ((value as Values)[field.key] !== undefined) this.writeField(session, address, field, value);
  }

  writeField(session: Session, address: Word, { key, type, offset, size, what }: Field, owner: object): void {
    const { connection, memory } = session;
    const [at, length] = [connection.constant(offset, what), Number(connection.constant(size))];
    const value = (owner as Values)[key];
    memory.write(address + at, bytesOf(value === undefined ? 0n : type.toC(session, value, owner), length));
  }

  create(session: Session, value: Partial<T>): Word {
    const address = session.memory.allocate(this.size(session));
    this.write(session, address, value);
    return address;
  }

  /** It ends with an empty entry, as many of the kernel's tables do. */
  createList(session: Session, values: readonly Partial<T>[], room = values.length + 1): Word {
    const address = session.memory.allocate(this.size(session) * room);
    for (const [index, value] of values.entries()) this.write(session, this.entry(session, address, index), value);
    return address;
  }

  entry(session: Session, list: Word, index: number): Word {
    return list + BigInt(index * this.size(session));
  }

  /** All its fields that the tree has, or just `keys`. */
  read(session: Session, address: Word, keys?: readonly string[]): T {
    return this.decode(session, session.memory.read(address, this.size(session)), keys);
  }

  decode(session: Session, bytes: Buffer, keys?: readonly string[]): T {
    const { connection } = session;
    const values: Values = {};
    for (const { key, type, offset, size } of this.fields) {
      if (!connection.has(offset) || keys?.includes(key) === false) continue;
      const at = Number(connection.constant(offset));
      values[key] = type.fromC(session, wordOf(bytes.subarray(at, at + Number(connection.constant(size)))));
    }
    return values as T;
  }

  readList(session: Session, list: Word, length: number): T[] {
    return Array.from({ length }, (_, index) => this.read(session, this.entry(session, list, index)));
  }
}

/** An object of the test and a structure of the kernel that stand for each other. Only what has changed is written. */
export class Mirror<T extends object> {
  readonly address: Word;
  readonly #session: Session;
  readonly #struct: Struct<T>;
  readonly #object: Values;
  /** What the kernel's side holds, by the place of each field. */
  readonly #known: unknown[] = [];

  constructor(session: Session, struct: Struct<T>, address: Word, object: Partial<T>) {
    this.#session = session;
    this.#struct = struct;
    this.address = address;
    this.#object = object;
  }

  readonly push = (): void => {
    for (const [at, field] of this.#struct.fields.entries()) {
      const value = this.#object[field.key];
      if (value === this.#known[at]) continue;
      this.#known[at] = value;
      this.#struct.writeField(this.#session, this.address, field, this.#object);
    }
  };

  pull(): this {
    const values = this.#struct.read(this.#session, this.address) as Values;
    Object.assign(this.#object, values);
    for (const [at, { key }] of this.#struct.fields.entries()) this.#known[at] = this.#object[key];
    return this;
  }

  /** From now on the kernel sees each change that the test makes, as the model would. */
  follow(): void {
    this.push();
    this.#session.beforeLeaving.add(this.push);
  }
}

/** A structure of the test's that the kernel keeps a pointer to. `foreign` stands for one of the kernel's own. */
export function shared<T extends object>(struct: Struct<T>, foreign: Struct<T> = struct) {
  return objectType<T>({
    send(session, object, table) {
      const address = session.memory.allocate(struct.size(session));
      table.add(object, address);
      new Mirror(session, struct, address, object).follow();
    },
    receive: (session, address, table) => table.add(foreign.read(session, address), address),
  });
}

/** A structure that a call or a callback is lent, and may fill in. */
export function lent<T extends object>(struct: Struct<T>): Type<T | null> {
  // The same address each time, since the kernel may keep members there that the test does not know of.
  const mirrors = sessionState(() => new WeakMap<object, Mirror<T>>());
  return {
    isPointer: true,
    toC(session, object) {
      if (!object) return 0n;
      const mirror =
        mirrors(session).get(object) ??
        new Mirror(session, struct, session.memory.allocate(struct.size(session)), object);
      mirrors(session).set(object, mirror);
      mirror.push();
      return mirror.address;
    },
    fromC(session, word) {
      if (!word) return null;
      const object = {} as T;
      mirrors(session).set(object, new Mirror(session, struct, word, object).pull());
      return object;
    },
    readBack: (session, _, object) => void (object && mirrors(session).get(object)?.pull()),
    writeBack(session, _, object) {
      if (!object) return;
      mirrors(session).get(object)?.push();
      mirrors(session).delete(object);
    },
  };
}

/** `{ value }`, for C's pointer to a single thing. */
export const cell = <T>(cType: string, type: Type<T>): Struct<{ value: T }> => new Struct(cType, { value: ['', type] });

/** A structure that the callee only reads. */
export function copied<T extends object>(
  struct: Struct<T>,
  complete = (value: T): T => value,
): Type<T | null | undefined> {
  return {
    ...given<T>((session, value) => struct.create(session, complete(value))),
    fromC: (session, word) => (word ? struct.read(session, word) : null),
  };
}

/** A list that the kernel may keep, and hand back. */
export function listOf<T, Entry extends object>(
  struct: Struct<Entry>,
  toEntry: (value: T) => Partial<Entry>,
  room?: number,
): Type<readonly T[] | null | undefined> {
  const table = sessionState((_, outer?: ObjectTable<readonly T[]>) => new ObjectTable(outer));
  return {
    ...given<readonly T[]>((session, list) => {
      if (!Array.isArray(list)) throw new TypeError(`a list must be an array, not ${typeof list}`);
      const address = struct.createList(session, Array.from(list, toEntry), Math.max(room ?? 0, list.length + 1));
      table(session).add(list, address);
      return address;
    }),
    fromC: (session, word) =>
      word
        ? (table(session).objects.get(word) ?? session.connection.refuse('a way to read the tables of a driver in C'))
        : null,
  };
}

export const listOfCells = <T>(cType: string, type: Type<T>, room?: number): Type<readonly T[] | null | undefined> =>
  listOf(cell(cType, type), (value: T) => ({ value }), room);
