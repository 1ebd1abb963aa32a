import { running } from './running-test.ts';
import type { Kunit } from './test.ts';

/** A format and its arguments, or finished text such as a template string. */
export type Message = [format: string, ...args: unknown[]];

export function printf(test: Kunit, format: unknown, ...args: unknown[]): string {
  return running(test).host.environment.format(format, args);
}
