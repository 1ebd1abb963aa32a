import { markAsListed } from './fixed-params.ts';
import type { Completion, InitResult, KunitAttributes, KunitCase, KunitParam } from './suite.ts';
import type { Kunit } from './test.ts';

type CaseFunction<Priv> = (test: Kunit<Priv>) => Completion;
type ParamFunction<Priv, Param> = (test: Kunit<Priv>, param: Param) => Completion;
type Describe<Param> = (param: Param, index: number) => string;

/** Parameters that bring their own descriptions. */
export interface DescribedParams<Param> extends Iterable<Param> {
  readonly describe: Describe<Param>;
}

/** A list, or a generator function, which is handed the context that `param_init` filled. */
export type ParamSource<Param, ParentPriv = unknown> =
  Iterable<Param> | ((parent: Kunit<ParentPriv>) => Iterable<Param>);

function nameOf(run: unknown): string {
  if (typeof run !== 'function') throw new TypeError(`a case must be a function, not ${typeof run}`);
  if (!run.name) throw new TypeError('a case is named after its function, and this function has no name');
  return run.name;
}

function isDescribed<Param>(params: Iterable<Param>): params is DescribedParams<Param> {
  return Object.hasOwn(params, 'describe');
}

export function KUNIT_CASE<Priv = unknown>(run: CaseFunction<Priv>): KunitCase<Priv> {
  return { name: nameOf(run), run_case: run };
}

export function KUNIT_CASE_ATTR<Priv = unknown>(run: CaseFunction<Priv>, attr: KunitAttributes): KunitCase<Priv> {
  return { ...KUNIT_CASE(run), attr };
}

export function KUNIT_CASE_SLOW<Priv = unknown>(run: CaseFunction<Priv>): KunitCase<Priv> {
  return KUNIT_CASE_ATTR(run, { speed: 'slow' });
}

/** A case that states wanted behaviour which the code under test does not have yet. */
export function KUNIT_CASE_KNOWN_FAULT<Priv = unknown>(
  run: CaseFunction<Priv> | KunitCase<Priv>,
  reason: string,
): KunitCase<Priv> {
  if (!reason) throw new TypeError('a known fault needs a reason');
  return { ...(typeof run === 'function' ? KUNIT_CASE(run) : run), known_fault: reason };
}

export function KUNIT_CASE_PARAM<Param, Priv = unknown>(
  run: ParamFunction<Priv, NoInfer<Param>>,
  source: ParamSource<Param>,
  describe?: Describe<Param>,
): KunitCase<Priv> {
  function* generate_params(parent: Kunit): Generator<KunitParam> {
    const params = typeof source === 'function' ? source(parent) : source;
    const description = describe ?? (isDescribed(params) ? params.describe : undefined);
    let index = 0;
    for (const value of params) {
      yield { value, description: String(description?.(value, index) ?? '') || `param-${index}` };
      index++;
    }
  }
  if (Array.isArray(source) || (typeof source === 'object' && source && isDescribed(source)))
    markAsListed(generate_params);
  return { name: nameOf(run), run_case: run, generate_params };
}

export function KUNIT_CASE_PARAM_ATTR<Param, Priv = unknown>(
  run: ParamFunction<Priv, NoInfer<Param>>,
  source: ParamSource<Param>,
  attr: KunitAttributes,
  describe?: Describe<Param>,
): KunitCase<Priv> {
  return { ...KUNIT_CASE_PARAM(run, source, describe), attr };
}

/** `init` and `exit` run once around the whole set, on the context that each run sees as `test.parent`. */
export function KUNIT_CASE_PARAM_WITH_INIT<Param, Priv = unknown, ParentPriv = unknown>(
  run: ParamFunction<Priv, NoInfer<Param>>,
  source: ParamSource<Param, ParentPriv>,
  init: ((parent: Kunit<ParentPriv>) => InitResult) | null,
  exit: ((parent: Kunit<ParentPriv>) => Completion) | null,
  describe?: Describe<Param>,
): KunitCase<Priv> {
  return {
    ...KUNIT_CASE_PARAM(run, source as ParamSource<Param>, describe),
    param_init: init ?? undefined,
    param_exit: exit ?? undefined,
  };
}

export function KUNIT_ARRAY_PARAM<Param>(params: readonly Param[], describe: Describe<Param>): DescribedParams<Param> {
  return { describe, [Symbol.iterator]: () => params.values() };
}

/** Describes each parameter by one of its members. */
export function KUNIT_ARRAY_PARAM_DESC<Member extends string, Param extends Record<Member, string>>(
  params: readonly Param[],
  member: Member,
): DescribedParams<Param> {
  return KUNIT_ARRAY_PARAM(params, (param) => param[member]);
}
