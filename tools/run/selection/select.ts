import { InputError } from '../../../framework/input/input-error.ts';
import type { Attributes } from '../../../kunit/events.ts';
import type { BoardStart } from '../../../suites/board/start.ts';
import { compileTestGlob } from '../../io/glob.ts';
import { type AttributeFilter, passesFilter } from './attribute-filter.ts';

export interface Shard {
  /** Counts from 1. */
  readonly index: number;
  readonly count: number;
}

export interface Selection {
  /** A test must match one of these, if there are any. */
  readonly globs: readonly string[];
  readonly filters: readonly AttributeFilter[];
  /** Report a test that the filters leave out as skipped. */
  readonly skipFiltered: boolean;
  readonly shard: Shard | undefined;
}

export const EVERY_TEST: Selection = { globs: [], filters: [], skipFiltered: false, shard: undefined };

export interface ListedCase {
  readonly name: string;
  readonly attributes: Attributes;
  /** Its place among its suite's `test_cases`. */
  readonly index: number;
  readonly filteredOut?: boolean;
}

/** A suite as plain data, with what another thread needs to find it again. */
export interface ListedSuite {
  readonly name: string;
  readonly attributes: Attributes;
  /** Which of the run's sources it came from, and its place among that source's suites. */
  readonly source: number;
  readonly index: number;
  readonly cases: readonly ListedCase[];
  /** For a suite on a board, with the file that its paths count from. */
  readonly board?: { readonly start: BoardStart; readonly file: string };
}

export function parseShard(text: string): Shard {
  const [index = 0, count = 0] = /^\d+\/\d+$/.test(text) ? text.split('/').map(Number) : [];
  if (index < 1 || index > count) throw new InputError(`--shard "${text}": write I/N, with I from 1 to N`);
  return { index, count };
}

/** As in KUnit, a suite that was written with no cases is reported only when nothing narrows the run. */
function keepCases(
  suites: readonly ListedSuite[],
  keepsEmpty: boolean,
  keep: (suite: ListedSuite) => readonly ListedCase[],
): ListedSuite[] {
  return suites.flatMap((suite) => {
    const cases = keep(suite);
    return cases.length > 0 || (keepsEmpty && suite.cases.length === 0) ? { ...suite, cases } : [];
  });
}

/** Equal runs of consecutive cases, so that few suites are split and the shards' logs join up in order. */
function takeShard(suites: readonly ListedSuite[], { index, count }: Shard): ListedSuite[] {
  const total = suites.reduce((sum, { cases }) => sum + cases.length, 0);
  let position = 0;
  return keepCases(suites, index === 1, ({ cases }) =>
    cases.filter(() => Math.floor((position++ * count) / total) === index - 1),
  );
}

export function select(suites: readonly ListedSuite[], selection: Selection): ListedSuite[] {
  const globs = selection.globs.map(compileTestGlob);
  const selected = keepCases(suites, globs.length + selection.filters.length === 0, (suite) =>
    suite.cases.flatMap((listed) => {
      if (globs.length > 0 && !globs.some((matches) => matches(suite.name, listed.name))) return [];
      if (selection.filters.every((filter) => passesFilter({ ...suite.attributes, ...listed.attributes }, filter)))
        return [listed];
      return selection.skipFiltered ? [{ ...listed, filteredOut: true }] : [];
    }),
  );
  return selection.shard ? takeShard(selected, selection.shard) : selected;
}
