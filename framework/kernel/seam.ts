/** Where a call goes either to the model or to a real kernel. */
import { currentKernel } from './state.ts';

type AnyCall = (...args: unknown[]) => unknown;

/** The name of every call that has a seam. */
export const SEAM_CALLS = new Set<string>();

function withSeam(name: string, onModel: AnyCall): AnyCall {
  SEAM_CALLS.add(name);
  const named = {
    [name](...args: unknown[]): unknown {
      const { real } = currentKernel();
      return real ? real.answer(name, args) : onModel(...args);
    },
  };
  return named[name] as AnyCall;
}

/** Each function that is taken from the result is the model's, unless the running kernel is a real one. */
export function seam<Calls extends object>(model: Calls, prefix = ''): Calls {
  return new Proxy({} as Calls, {
    get: (_, name: string) => withSeam(prefix + name, model[name as keyof Calls] as AnyCall),
  });
}

/** The same for tables of ops, each of which is then known as `table.op`. */
export function seamOfTables<Tables extends object>(model: Tables): Tables {
  return new Proxy({} as Tables, {
    get(_, name: string) {
      const table = model[name as keyof Tables] as Record<string, AnyCall>;
      const ops = seam(table, `${name}.`);
      return Object.fromEntries(Object.keys(table).map((op) => [op, ops[op]]));
    },
  });
}
