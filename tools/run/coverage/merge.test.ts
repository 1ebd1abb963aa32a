import { appendFileSync, cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { kunit, scratch } from '../../testing/front-door.ts';
import { madeOnce } from '../../testing/made-once.ts';
import { suiteOf } from '../../testing/suite-source.ts';
import { writeDataFile } from './data-file.ts';

const PROJECT = {
  'package.json': '{}',
  'src/sign.ts': `export function sign(n: number): string {
  if (n < 0) {
    return 'minus';
  }
  if (n === 0) {
    return 'zero';
  }
  return n > 9 ? 'large' : 'small';
}
`,
  'src/late.ts': 'export const late = (): number => 1;\n',
  'demo.ts': suiteOf(`import { sign } from './src/sign.ts';
function negative() { sign(-1); }
async function positive() { sign(1); (await import('./src/late.ts')).late(); }`),
};

const shardedRun = madeOnce(() => {
  const cwd = scratch(PROJECT);
  for (const n of [1, 2]) kunit(['run', 'demo.ts', `--shard=${n}/2`, `--coverage_dir=shards/${n}`], { cwd });
  return cwd;
});

test('shards add up to the figures of one whole run, in another checkout too', () => {
  const [first, cwd] = [shardedRun(), scratch(PROJECT)];
  cpSync(join(first, 'shards'), join(cwd, 'shards'), { recursive: true });
  kunit(['run', 'demo.ts', '--coverage_dir=whole'], { cwd });
  expect(kunit(['coverage', 'shards', '--coverage_min=80'], { cwd })).toMatchObject({ status: 0, stderr: '' });
  // V8 names a block only where the counts differ, so the number of branches that ran depends on the split.
  const figures = (folder) => {
    const { lines, functions, branches } = JSON.parse(readFileSync(join(cwd, folder, 'coverage-summary.json'))).total;
    return { lines, functions, unrunBranches: branches.total - branches.covered };
  };
  expect(figures('.kunit/coverage')).toEqual(figures('whole'));
  expect(kunit(['coverage', 'shards', '--coverage_min=81'], { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('lines is 80%'),
  });
});

test('a merge refuses what would give a wrong total', () => {
  const cwd = shardedRun();
  const refuses = (paths, status, message) =>
    expect(kunit(['coverage', ...paths], { cwd })).toMatchObject({ status, stderr: expect.stringContaining(message) });
  refuses(['shards/1'], 1, 'shard 2/2 is missing');
  refuses(['shards', 'shards/2/coverage-data.json'], 1, 'shard 2/2 is given more than once');
  refuses(['src'], 2, 'src: there is no coverage-data.json');
  refuses(['shards/1/coverage-summary.json'], 2, 'it is not a coverage data file');
  writeDataFile({
    file: join(cwd, 'old.json'),
    shard: undefined,
    measurement: { kind: 'v8', tool: 'Node 18.0.0', map: {} },
  });
  refuses(['shards', 'old.json'], 2, 'old.json: it was measured under Node 18.0.0');
  writeFileSync(join(cwd, 'old.json'), readFileSync(join(cwd, 'old.json'), 'utf8').replace('18', '20'));
  refuses(['old.json'], 2, 'changed since the run wrote it');
  appendFileSync(join(cwd, 'src/sign.ts'), '\n');
  refuses(['shards'], 2, 'it measured src/sign.ts, which has changed since');
});

test("another tool's counts go through the same merge, reports and gate", () => {
  const cwd = scratch({ 'clk.c': 'one();\ntwo();\nthree();\n' });
  const path = join(cwd, 'clk.c');
  const statementMap = { ...[1, 2, 3].map((line) => ({ start: { line, column: 0 }, end: { line, column: 5 } })) };
  for (const [file, s] of Object.entries({ a: [1, 0, 0], b: [2, 1, 0] })) {
    const map = { [path]: { path, statementMap, s: { ...s }, fnMap: {}, f: {}, branchMap: {}, b: {} } };
    writeDataFile({ file: join(cwd, file), shard: undefined, measurement: { kind: 'istanbul', tool: 'gcov 12', map } });
  }
  expect(kunit(['coverage', 'a', 'b', '--coverage_min=67'], { cwd }).status).toBe(1);
  expect(readFileSync(join(cwd, '.kunit/coverage/lcov.info'), 'utf8')).toContain('DA:1,3\nDA:2,1\nDA:3,0\n');
});
