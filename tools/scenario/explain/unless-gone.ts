import { KernelOops } from '../../../framework/kernel/oops.ts';
import { TestAbort } from '../../../kunit/running-test.ts';

/** A real kernel that has died can be asked nothing more, and its story must still be told. */
export function unlessGone<T>(ask: () => T, instead: T): T {
  try {
    return ask();
  } catch (error) {
    if (error instanceof KernelOops || error instanceof TestAbort) return instead;
    throw error;
  }
}
