/** Boots a kernel of C suites, with the parameters of c/choose.c. */

import { isEmulated } from '../build/emulator.ts';
import type { SourceSuite } from '../checks/source.ts';
import { type Boot, type BootRequest, bootKernel } from '../machine/boot.ts';

export type Case = SourceSuite['cases'][number];

export interface SuitesKernel extends Pick<BootRequest, 'image' | 'buildDir' | 'timeoutSeconds' | 'env'> {
  readonly kernelArgs: readonly string[];
  /** The delay loop's speed, or 0 to have the kernel measure it. */
  readonly loopsPerJiffy: number;
}

/** Ours to decide: the selection has taken in what the user gave. */
const CHOOSES_TESTS = /^kunit\.(filter|filter_glob|filter_action|action)=/;
/** kunit.py's configuration has no null channel. */
const CONSOLE = ['con=none', 'con0=fd:0,fd:1'];
/** The kernel's command line holds 4,096 bytes. */
const MAX_RANGES = 100;

/** `0-2,7` for the numbers 0, 1, 2 and 7. */
function rangesOf(cases: readonly Case[]): string[] {
  const ranges: [number, number][] = [];
  for (const { index } of cases) {
    const last = ranges.at(-1);
    if (last?.[1] === index - 1) last[1] = index;
    else ranges.push([index, index]);
  }
  return ranges.map(([first, last]) => (first === last ? `${first}` : `${first}-${last}`));
}

const skippedAmong = (cases: readonly Case[]): Case[] => cases.filter(({ filteredOut }) => filteredOut);

/** How many of `cases`, from the first on, one boot can be told to run. */
export function countForOneBoot(cases: readonly Case[]): number {
  const fits = (some: readonly Case[]): boolean =>
    rangesOf(some).length + rangesOf(skippedAmong(some)).length <= MAX_RANGES;
  let count = cases.length;
  while (!fits(cases.slice(0, count))) count = Math.ceil(count / 2);
  return count;
}

export function choiceOf(cases: readonly Case[]): string[] {
  const skipped = skippedAmong(cases);
  return [`kunit_ts.run=${rangesOf(cases)}`, ...(skipped.length > 0 ? [`kunit_ts.skip=${rangesOf(skipped)}`] : [])];
}

export function bootSuites(
  machine: SuitesKernel,
  choice: readonly string[],
  more: Pick<BootRequest, 'signal' | 'follow'>,
): Promise<Boot> {
  // As much as kunit.py gives, since some suites count on it. The emulator keeps the C library where that would end.
  const memory = isEmulated(machine.image) ? '512M' : '1G';
  const usual = [`mem=${memory}`, ...CONSOLE, `lpj=${machine.loopsPerJiffy}`];
  const users = machine.kernelArgs.filter((word) => !CHOOSES_TESTS.test(word));
  const args = [...usual, ...users, ...choice, 'kunit.filter_glob=*'];
  return bootKernel({ ...machine, ...more, args, panicsOnTimeout: true });
}
