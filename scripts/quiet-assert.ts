// Stands in for assert in the bundle. yargs throws and catches one of its errors at every start outside a package, and
// the real module is slow both to load and to describe a failure.
function check(holds: boolean, message = 'an assertion in yargs failed'): void {
  if (!holds) throw new Error(message);
}

export const strictEqual = (a: unknown, b: unknown, message?: string): void => check(Object.is(a, b), message);
export const notStrictEqual = (a: unknown, b: unknown, message?: string): void => check(!Object.is(a, b), message);
