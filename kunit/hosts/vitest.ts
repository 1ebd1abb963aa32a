import { resolve } from 'node:path';
import { afterAll, describe, type TestContext, test } from 'vitest';
import { exportedSuites } from '../define-suite.ts';
import type { Outcome } from '../events.ts';
import type { Path } from '../executor/plan.ts';
import { fixedDescriptions } from '../fixed-params.ts';
import type { KunitSuite } from '../suite.ts';
import { planWhole } from './run-here.ts';
import { type Settings, SteppedSuite } from './stepped-suite.ts';

/** Cases share their suite's state and run in order, and the harness keeps its own time. */
const IN_ORDER = { concurrent: false, shuffle: false, retry: 0, repeats: 0, timeout: 0 };

const isWithin = (path: Path, group: Path): boolean => group.every((index, depth) => path[depth] === index);
const isModule = (value: unknown): value is object => Object.prototype.toString.call(value) === '[object Module]';

function suitesIn(given: object): KunitSuite[] {
  const inner = Object.values(given).filter(isModule).flatMap(exportedSuites);
  return [...new Set([...exportedSuites({ given }), ...exportedSuites(given), ...inner])];
}

function failure(outcomes: readonly Outcome[], errors: readonly string[] = []): Error {
  const error = new Error([...outcomes.flatMap(({ log }) => log), ...errors].join('\n'));
  const place = outcomes.find(({ location }) => location)?.location;
  return Object.assign(error, { stack: `${error}${place ? `\n    at ${resolve(place.file)}:${place.line}:1` : ''}` });
}

function describeSuite(suite: KunitSuite, settings: Settings): void {
  const stepped = new SteppedSuite(planWhole(suite), settings);
  const shown = new Set<Outcome>();
  const failedWithin = (group: Path): Outcome[] =>
    stepped.results.flatMap(({ path, outcome }) =>
      isWithin(path, group) && outcome.status === 'failed' ? outcome : [],
    );

  const runAt =
    (path: Path) =>
    async ({ skip }: TestContext) => {
      const outcome = await stepped.run(path);
      if (!outcome) throw new Error('it did not run: the cases of a KUnit suite cannot run out of order');
      for (const notice of outcome.notices ?? []) settings.remark(notice);
      if (outcome.status === 'skipped') skip(outcome.reason);
      if (outcome.status === 'passed') return;
      const failed = [...new Set([...failedWithin(path), outcome])];
      for (const one of failed) shown.add(one);
      throw failure(failed);
    };

  for (const [index, testCase] of suite.test_cases.entries()) {
    const params = fixedDescriptions(testCase);
    if (params.length === 0) test(testCase.name, IN_ORDER, runAt([0, index]));
    else
      describe(testCase.name, IN_ORDER, () => {
        for (const [at, name] of params.entries()) test(name, IN_ORDER, runAt([0, index, at]));
      });
  }

  afterAll(async () => {
    await stepped.finish();
    // A group has a log of its own to show when its `exit` or cleanup went wrong.
    const unshown = failedWithin([]).filter((one) => !shown.has(one) && (shown.size === 0 || one.location));
    if (unshown.length + stepped.errors.length > 0) throw failure(unshown, stepped.errors);
  }, IN_ORDER.timeout);
}

/** Declares a Vitest suite for each KUnit suite in `given`, with a test for each case. */
export function describeSuites(given: object, settings: Settings): void {
  const suites = suitesIn(given);
  if (suites.length === 0) throw new TypeError('describeKunit was given no KUnit suite');
  for (const suite of suites) {
    if (suite.test_cases.length === 0) test.skip(suite.name);
    else describe(suite.name, IN_ORDER, () => describeSuite(suite, settings));
  }
}
