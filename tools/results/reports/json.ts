import type { EngineInfo, Status } from '../../../kunit/events.ts';
import { describeEngine } from '../../../kunit/ktap/origin.ts';
import { CI_COMMANDS } from '../../io/inert.ts';
import type { Totals } from './report.ts';
import type { ResultNode, ResultTree } from './result-tree.ts';

const STATUS: Readonly<Record<Status, string>> = { passed: 'PASS', failed: 'FAIL', skipped: 'SKIP', crashed: 'ERROR' };

/** What `JSON.stringify` leaves as it is, but a terminal or a CI system would act on. It occurs only in strings. */
const ACTIVE = new RegExp(`[\\x7f-\\x9f\\u2028-\\u202e\\u2066-\\u2069]|${CI_COMMANDS.source}`, 'g');

const unlessEmpty = (lines?: readonly string[]) => (lines?.length ? lines : undefined);

const engineJson = (engine: EngineInfo | undefined): object => ({
  ...(engine ?? { kind: 'unknown' }),
  description: describeEngine(engine),
});

function describe(node: ResultNode): object {
  const { name, status, reason, log, notices, location, attributes, durationMs, engine } = node;
  return {
    name,
    status: STATUS[status],
    engine: engine && describeEngine(engine),
    reason: reason || undefined,
    log: unlessEmpty(log),
    notices: unlessEmpty(notices),
    location,
    attributes: attributes && Object.keys(attributes).length > 0 ? attributes : undefined,
    duration_ms: durationMs === undefined ? undefined : Number(durationMs.toFixed(3)),
  };
}

/** kunit.py's JSON, which follows KernelCI's test API, with more keys. A parsed log has no build folder. */
export function toJson(tree: ResultTree, totals: Totals, buildDir: string | undefined): string {
  const common = {
    arch: buildDir === undefined ? '' : 'um',
    defconfig: buildDir === undefined ? '' : 'kunit_defconfig',
    build_environment: buildDir ?? '',
    lab_name: null,
    kernel: null,
    job: null,
    git_branch: 'kselftest',
  };
  const contents = (children: readonly ResultNode[], self?: ResultNode): object => ({
    sub_groups: children.flatMap((child) =>
      child.children?.length ? { ...describe(child), ...contents(child.children, child) } : [],
    ),
    test_cases: [
      ...children.filter((child) => child.isCounted && !child.children?.length),
      // A reader that looks only at test cases must see a group that failed by itself.
      ...(self?.isCounted ? [self] : []),
    ].map(describe),
    ...common,
  });
  const { engines, shard } = tree.origins;
  const root = {
    name: 'KUnit Test Group',
    engines: engines.map(engineJson),
    shard: shard && { index: shard.index, count: shard.count },
    ...contents(tree.suites),
    totals,
    errors: tree.errors,
  };
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `${JSON.stringify(root, null, 4).replace(ACTIVE, escaped)}\n`;
}
