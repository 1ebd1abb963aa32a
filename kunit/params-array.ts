/** Parameters that a `param_init` works out, handed over as KUnit does it. */
import { type DescribedParams, KUNIT_ARRAY_PARAM } from './define-case.ts';
import type { Kunit } from './test.ts';

type GetDescription<Param> = ((parent: Kunit, param: Param) => string) | null;

const registered = new WeakMap<Kunit, DescribedParams<unknown>>();

/** Call it in `param_init`. C's count of the parameters may be given, or left out. */
export function kunit_register_params_array<Param>(
  parent: Kunit,
  params: readonly Param[],
  ...rest: [describe?: GetDescription<Param>] | [count: number, describe?: GetDescription<Param>]
): void {
  const [first, second] = rest;
  const [count, describe] = typeof first === 'number' ? [first, second] : [params.length, first];
  if (!(count >= 0 && count <= params.length)) {
    throw new RangeError(`the count is ${count}, but the array holds ${params.length} parameters`);
  }
  const described = KUNIT_ARRAY_PARAM(params.slice(0, count), (param) => describe?.(parent, param) ?? '');
  registered.set(parent, described as DescribedParams<unknown>);
}

/** The source of parameters to give `KUNIT_CASE_PARAM_WITH_INIT`. Their type is whichever the case takes. */
export function kunit_array_gen_params(parent: Kunit): Iterable<never> {
  return (registered.get(parent) ?? []) as Iterable<never>;
}
