/** Runs tests with a patch, and tells the failures that were not there without it. */
import { isAbsolute, relative } from 'node:path';
import { counted } from '../../../../framework/input/counted.ts';
import { isBad } from '../../../../kunit/ktap/tally.ts';
import { type ResultNode, type ResultTree, visit } from '../../../results/reports/result-tree.ts';
import type { Measurement } from '../../../run/coverage/measurement.ts';
import type { TestsRequest } from '../../../run/request.ts';
import type { TreeView } from '../../tree/tree-view.ts';
import type { Step } from './series.ts';
import type { Objection, Remarks } from './verdict.ts';

/** What `kunit run` is given. */
export interface Tests {
  /** Such as `the laws`. */
  readonly title: string;
  /** Boards and drivers, from the top of the tree. */
  readonly targets: readonly string[];
  readonly request: Partial<TestsRequest>;
  /** The flags that ask for the same. */
  readonly flags: readonly string[];
}

export type RunTests = (tests: Tests, view: TreeView) => Promise<{ results: ResultTree; measurement?: Measurement }>;

interface Result extends ResultNode {
  readonly groups: readonly string[];
}

const MOST_OBJECTIONS = 5;
const LINES_SHOWN = 5;
/** A law fails one of the clocks that share a fault, and skips the rest. */
const FAILS_WITH_ANOTHER = /^it fails as |is at fault$/;

function resultsIn({ suites }: ResultTree): Result[] {
  const results: Result[] = [];
  visit(suites, (node, groups) => node.isCounted && results.push({ ...node, groups }));
  return results;
}

const nameOf = ({ groups, name }: Result): string => [...groups, name].join('.');

const didNotRun = ({ name, status }: Result): boolean => name === 'probes' && status === 'skipped';
const fails = ({ status, reason = '' }: Result): boolean => isBad(status) || FAILS_WITH_ANOTHER.test(reason);

/** A failure whose clock or function has another name is still the old one. */
function newlyFailing(before: readonly Result[], after: readonly Result[]): Result[] {
  const [old, now] = [before, after].map((results) => new Map(results.map((one) => [nameOf(one), one])));
  const kindOf = ({ groups, name }: Result): string => `${groups} ${/^(.*) (in|by|after) /.exec(name)?.[1]}`;
  const vanished = before.filter((one) => fails(one) && !now?.has(nameOf(one))).map(kindOf);
  return after.filter((one) => {
    const earlier = old?.get(nameOf(one));
    if (didNotRun(one)) return earlier?.status === 'passed';
    if (!fails(one)) return false;
    if (earlier) return !fails(earlier);
    const at = vanished.indexOf(kindOf(one));
    if (at >= 0) vanished.splice(at, 1);
    return at < 0;
  });
}

function objectionTo(result: Result, { targets, flags }: Tests, { after, files }: Step): Objection {
  const { file = '', line = 1 } = result.location ?? {};
  const inTree = isAbsolute(file) ? relative(after.tree, file) : file;
  const isInTree = inTree !== '' && !inTree.startsWith('..');
  const [suite = result.name, testCase = result.groups.length > 0 ? result.name : '*'] = result.groups;
  const told = (result.status === 'skipped' ? [`${result.name}: ${result.reason}`] : result.log).filter(
    (text) => !/^\s*# .*(EXPECTATION|ASSERTION) FAILED at /.test(text),
  );
  return {
    check: nameOf(result),
    place: isInTree
      ? { file: inTree, line }
      : { file: files.find((one) => /\.[ch]$/.test(one)) ?? files[0] ?? '', line: 1 },
    text: [`${targets.length > 0 ? testCase : nameOf(result)} fails:`, ...told.slice(0, LINES_SHOWN)],
    command: ['run', ...targets, `${targets.length > 0 ? '*' : suite}.${testCase}`, ...flags],
  };
}

/** `isNew` is for tests that cannot run without the patch. The side without it is run only if something fails. */
export async function judgeTests(tests: Tests, step: Step, run: RunTests, isNew = false) {
  const { results, measurement } = await run(tests, step.after);
  const after = resultsIn(results);
  const hasFailures = after.some((one) => fails(one) || didNotRun(one));
  const before = hasFailures && !isNew ? resultsIn((await run(tests, step.before)).results) : [];
  const fresh = newlyFailing(before, after);
  // One that is skipped for another's failure is told only if that failure is an old one.
  const isTold = (one: Result): boolean =>
    fresh.some((other) => isBad(other.status) && `${other.groups}` === `${one.groups}`);
  const failures = fresh.filter((one) => isBad(one.status) || !isTold(one));
  const passed = after.filter(({ status }) => status === 'passed').length;
  const objections = failures.slice(0, MOST_OBJECTIONS).map((one) => objectionTo(one, tests, step));
  const more = failures.length - objections.length;
  const remarks: Remarks = {
    objections,
    notes: more > 0 ? [`${counted(more, 'more test')} of ${tests.title} newly ${more > 1 ? 'fail' : 'fails'}.`] : [],
    gaps: results.errors.map((error) => `${tests.title}: ${error.split('\n')[0]}`),
  };
  return { remarks, passed, hasNewFailures: failures.length > 0, results: after, measurement };
}
