import { InputError } from '../../../../framework/input/input-error.ts';
import type { Attributes } from '../../../../kunit/events.ts';
import type { PlannedSuite } from '../../../../kunit/executor/plan.ts';
import type { KunitAttributes } from '../../../../kunit/suite.ts';
import { boardStartOf } from '../../../../suites/board/start.ts';
import type { ListedSuite } from '../../selection/select.ts';
import type { LoadedSuite } from './load-suites.ts';

/** The suites of each source, in the order of the sources. */
type Loaded = readonly (readonly LoadedSuite[])[];

function attributesOf({ speed, module }: KunitAttributes = {}): Attributes {
  return { ...(speed && { speed }), ...(module && { module }) };
}

export function listSuites(loaded: Loaded): ListedSuite[] {
  return loaded.flatMap((suites, source) =>
    suites.map(({ suite, module }, index) => ({
      name: suite.name,
      attributes: attributesOf({ ...suite.attr, module: suite.attr?.module ?? module }),
      source,
      index,
      board: boardStartOf(suite),
      cases: suite.test_cases.map(({ name, attr }, index) => ({ name, attributes: attributesOf(attr), index })),
    })),
  );
}

export function planFor(listing: readonly ListedSuite[], loaded: Loaded): PlannedSuite[] {
  return listing.map(({ name, attributes, source, index, cases }) => {
    const changed = (): never => {
      throw new InputError(`suite "${name}" is not the same each time its file is loaded`);
    };
    const suite = loaded[source]?.[index]?.suite ?? changed();
    return {
      suite,
      attributes,
      cases: cases.map(({ index, filteredOut }) => ({ testCase: suite.test_cases[index] ?? changed(), filteredOut })),
    };
  });
}
