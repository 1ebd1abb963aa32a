/** Parameters that are written out in a list can be named before their suite runs, as a test explorer needs. */
import type { KunitCase, KunitParam } from './suite.ts';
import type { Kunit } from './test.ts';

type Generate = (parent: Kunit) => Iterable<KunitParam>;

const listed = new WeakSet<Generate>();

export function markAsListed(generate: Generate): void {
  listed.add(generate);
}

/** Empty for a case that has no parameters, or whose parameters are known only once it runs. */
export function fixedDescriptions({ generate_params, param_init }: KunitCase): string[] {
  if (!generate_params || param_init || !listed.has(generate_params)) return [];
  try {
    return Array.from((generate_params as () => Iterable<KunitParam>)(), ({ description }) => description);
  } catch {
    // The run will meet this again, and fail the case for it.
    return [];
  }
}
