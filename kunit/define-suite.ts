import { parse } from 'node:path';
import type { OriginalPosition } from './source/original.ts';
import { callerOf } from './source/stack.ts';
import { type KunitAttributes, type KunitCase, type KunitSuite, SPEEDS } from './suite.ts';

const HOOKS = ['suite_init', 'suite_exit', 'init', 'exit'] as const;
const SUITE_KEYS: readonly string[] = ['name', 'test_cases', 'attr', ...HOOKS];

interface Definition {
  /** A module lists its exports by name; this restores the order in which the file wrote them. */
  readonly order: number;
  site(): OriginalPosition | undefined;
}

const definitions = new Map<KunitSuite, Definition>();

function attributeFault({ speed }: KunitAttributes = {}): string | undefined {
  return speed === undefined || SPEEDS.includes(speed) ? undefined : `speed must be one of ${SPEEDS.join(', ')}`;
}

function caseFault(testCase: KunitCase | undefined, index: number): string | undefined {
  if (typeof testCase?.run_case !== 'function' || typeof testCase.name !== 'string') {
    return `test_cases[${index}] is not a case; wrap its function in KUNIT_CASE()`;
  }
  if (testCase.run_case.constructor.name.endsWith('GeneratorFunction')) {
    return `${testCase.name} is a generator function, whose body would never run`;
  }
  return attributeFault(testCase.attr);
}

/** Suites are loaded without a type check, so the slips that would lose a test in silence are caught here. */
export function suiteFault(suite: KunitSuite): string | undefined {
  if (typeof suite.name !== 'string' || suite.name === '') return 'a suite needs a name';
  const stray = Object.keys(suite).find((key) => !SUITE_KEYS.includes(key));
  const badHook = HOOKS.find((hook) => suite[hook] !== undefined && typeof suite[hook] !== 'function');
  const fault =
    (stray && `"${stray}" is not one of ${SUITE_KEYS.join(', ')}`) ??
    (badHook && `${badHook} must be a function`) ??
    attributeFault(suite.attr) ??
    (Array.isArray(suite.test_cases)
      ? Array.from(suite.test_cases, caseFault).find(Boolean)
      : 'test_cases must be a list');
  return fault && `suite "${suite.name}": ${fault}`;
}

/** `callee` is the function that the suite's own file has called. */
export function defineSuite(suite: KunitSuite, callee: (...args: never[]) => unknown): void {
  const fault = suiteFault(suite);
  if (fault) throw new TypeError(fault);
  if (!definitions.has(suite)) definitions.set(suite, { order: definitions.size, site: callerOf(callee) });
}

/** Checks a suite and gives it its type. Export the result: nothing is registered. */
export function kunit_test_suite<Priv = unknown>(suite: KunitSuite<Priv>): KunitSuite<Priv> {
  defineSuite(suite, kunit_test_suite);
  return suite;
}

export function kunit_test_suites(...suites: readonly KunitSuite[]): readonly KunitSuite[] {
  for (const suite of suites) defineSuite(suite, kunit_test_suites);
  return suites;
}

/** The suites that were defined with a case that none of `found` has. In C, defining a suite is enough to run it. */
export function suitesLeftOut(found: readonly KunitSuite[]): { name: string; site: OriginalPosition | undefined }[] {
  const cases = new Set(found.flatMap((suite) => suite.test_cases.map(({ run_case }) => run_case)));
  return [...definitions]
    .filter(([suite]) => suite.test_cases.some(({ run_case }) => !cases.has(run_case)))
    .map(([{ name }, { site }]) => ({ name, site: site() }));
}

/** The source file that passed the suite to `kunit_test_suite`. */
export function fileOf(suite: KunitSuite): string | undefined {
  return definitions.get(suite)?.site()?.path;
}

/** As Kbuild names a module after its file. */
export function moduleName(path: string): string {
  return parse(path).name.replaceAll('-', '_');
}

function looksLikeSuite(value: unknown): value is KunitSuite {
  return typeof value === 'object' && value !== null && 'test_cases' in value;
}

/** The suites among a module's exports, alone or in lists. */
export function exportedSuites(exports: object): KunitSuite[] {
  const order = (suite: KunitSuite): number => definitions.get(suite)?.order ?? definitions.size;
  const values = Object.values(exports).sort((a, b) => order(a) - order(b));
  return [...new Set(values.flat().filter(looksLikeSuite))];
}
