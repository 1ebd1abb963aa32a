/** Calls in both directions: C's functions for the test, and the test's functions for C. */
import { declareCall } from '../c-table.ts';
import { type Session, sessionState, type Word } from '../session.ts';
import { ADDRESS, UINT, VOID } from './scalars.ts';
import type { FieldType } from './struct.ts';
import type { Type } from './type.ts';

/** An argument that C has and the API has not, worked out from those that it has. */
interface Derived {
  readonly type: Type;
  of(args: readonly unknown[]): unknown;
}

export type Parameter = Type | Derived;

/** How a real kernel answers one call of the API. */
export type Answer = (session: Session, ...args: never[]) => unknown;

export type Native<Result> = (session: Session, ...args: unknown[]) => Result;

export type Signature = readonly [result: Type, ...parameters: Parameter[]];

export const derived = (type: Type, of: Derived['of']): Derived => ({ type, of });

/** The length of the first of these arguments that is a list. */
export const lengthOf = (...places: number[]): Derived =>
  derived(UINT, (args) => places.map((at) => args[at]).find(Array.isArray)?.length ?? 0);

/** For a lock or a module. */
export const NULL = derived(ADDRESS, () => 0n);

const typeOf = (parameter: Parameter): Type => ('of' in parameter ? parameter.type : parameter);

/**
 * `c` is the name of a function or macro, or an expression in which `$0`, `$1`… stand for the arguments. The test's
 * arguments go to the parameters that are not derived, in order.
 */
export function native<Result>(c: string, result: Type<Result>, ...parameters: Parameter[]): Native<Result> {
  const cArguments = parameters.map((parameter, at) => `${typeOf(parameter).isPointer ? 'P' : 'N'}(${at})`);
  const expression = /^\w+$/.test(c)
    ? `${c}(${cArguments.join(', ')})`
    : c.replace(/\$(\d+)/g, (_, at) => cArguments[Number(at)] ?? '');
  const body = declareCall(
    (result as Type) === VOID ? `${expression}; return 0;` : `return (unsigned long)(${expression});`,
  );
  const what = `${/\w+(?=\(|$)/.exec(c)?.[0] ?? c}()`;
  return (session, ...args) => {
    if (!session.connection.has(body)) session.connection.lack(what);
    let next = 0;
    const values = parameters.map((parameter) => ('of' in parameter ? parameter.of(args) : args[next++]));
    const words = parameters.map((parameter, at) => typeOf(parameter).toC(session, values[at]));
    const answer = session.call(body, words);
    for (const [at, word] of words.entries()) typeOf(parameters[at] as Parameter).readBack?.(session, word, values[at]);
    return result.fromC(session, answer);
  };
}

/** Calls that have the same name in C. */
export function natives<Name extends string>(signatures: Record<Name, Signature>): Record<Name, Native<unknown>> {
  const calls = Object.entries<Signature>(signatures).map(([name, signature]) => [name, native(name, ...signature)]);
  return Object.fromEntries(calls);
}

/** The same signature for several calls, whose names are parted by white space. */
export const alike = (names: string, ...signature: Signature): Record<string, Native<unknown>> =>
  natives(Object.fromEntries(names.split(/\s+/).map((name) => [name, signature])));

type AnyFunction = (...args: never[]) => unknown;
type Callback = FieldType<AnyFunction | null | undefined>;

/** A pointer to a function of the test. The same function has the same address each time. */
export const callback = (result: Type, ...parameters: Type[]): Callback =>
  namedCallback(undefined, result, ...parameters);

/** `nameOf` says, from its arguments, who has given a number that C cannot hold. */
export function namedCallback(
  nameOf: ((session: Session, args: readonly unknown[]) => string) | undefined,
  result: Type,
  ...parameters: Type[]
): Callback {
  const addresses = sessionState(() => new Map<object | undefined, Map<AnyFunction, Word>>());

  function expose(session: Session, called: AnyFunction, owner: object | undefined): Word {
    return session.callback({
      failure: result.failure ?? 0n,
      run(caller, words) {
        const values = parameters.map((type, at) => type.fromC(caller, words[at] ?? 0n));
        const answer: unknown = Reflect.apply(called, owner, values);
        try {
          for (const [at, type] of parameters.entries()) type.writeBack?.(caller, words[at] ?? 0n, values[at]);
          return result.toC(caller, answer);
        } catch (error) {
          throw nameOf && error instanceof RangeError
            ? new RangeError(`${nameOf(caller, values)}: ${error.message}`)
            : error;
        }
      },
    });
  }

  return {
    isPointer: true,
    toC(session, called, owner) {
      if (!called) return 0n;
      const known = addresses(session).get(owner) ?? new Map<AnyFunction, Word>();
      const address = known.get(called) ?? expose(session, called, owner);
      addresses(session).set(owner, known.set(called, address));
      return address;
    },
    fromC(session, word) {
      for (const known of addresses(session).values())
        for (const [called, address] of known) if (address === word) return called;
      return undefined;
    },
  };
}
