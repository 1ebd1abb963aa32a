/** What the package's own suites say of real kernels, on which they run with `--ts`. */
import { currentKernel } from '../framework/kernel/state.ts';
import { type Kunit, kunit_skip } from '../kunit/index.ts';

/** The model has these, and some releases have not. A case that uses one is skipped there; any other gap is an error. */
export const NOT_IN_EVERY_RELEASE: readonly string[] = [];

/** For a case that is about the model itself. `what` is the thing that only the model has. */
export function needsModel(test: Kunit, what: string): void {
  if (currentKernel().real) kunit_skip(test, 'only the model has %s', what);
}

/** Whether the case runs on a real kernel of this release, such as `6.18`, or a later one. The model is of 6.12. */
export function isSince(release: string): boolean {
  const running = currentKernel().real?.release ?? '';
  return running.localeCompare(release, 'en', { numeric: true }) >= 0;
}

/** For a case that holds Linux to what it did in 6.12. `change` goes on from "Linux 6.18…". */
export function skipSince(test: Kunit, release: string, change: string): void {
  if (isSince(release)) kunit_skip(test, 'Linux %s %s', currentKernel().real?.release, change);
}
