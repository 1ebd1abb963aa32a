import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { kunit, scratch } from '../testing/front-door.ts';
import { suiteOf } from '../testing/suite-source.ts';

const shard = (place, run = 'a') => `KTAP version 1\n1..1\n#! shard: ${place} of run ${run}\nok 1 t\n`;
const LOGS = {
  1: shard('1/3'),
  2: shard('2/3'),
  3: shard('3/3'),
  copy: shard('2/3'),
  half: shard('2/2'),
  whole: shard('1/1', 'b'),
  vast: shard('1/999999999'),
  joined: shard('1/3') + shard('3/3'),
};

test.each([
  ['3 1 2', []],
  ['1 whole 2 3', []],
  ['2', []],
  ['2 --all_shards', ['shards 1, 3 of 3 are missing']],
  ['1 3', ['shard 2 of 3 is missing']],
  ['joined', ['shard 2 of 3 is missing']],
  ['1 2 copy', ['shard 3 of 3 is missing', 'shard 2 of 3 is given more than once: in 2 and copy']],
  [
    '1 half 3',
    [
      expect.stringContaining('2 of 3 is missing from the run of 1'),
      expect.stringContaining('1 of 2 is missing from the run of half'),
    ],
  ],
  ['vast --all_shards', [expect.stringMatching(/^shards 2, .* 11 and 999999988 more of/)]],
])('a merge of %s has the errors %j', (words, errors) => {
  const { status, stdout } = kunit(['parse', '--json', ...words.split(' ')], { cwd: scratch(LOGS) });
  expect([status, JSON.parse(stdout).errors]).toEqual([errors.length > 0 ? 1 : 0, errors]);
});

test('real shards belong together only if they split the same tests', () => {
  const cwd = scratch({
    'a.ts': suiteOf('function x() {}\nfunction y() {}'),
    'old.ts': suiteOf('function x() {}\nfunction z() {}'),
  });
  const run = (file, index, log) => kunit(['run', file, `--shard=${index}/2`, `--ktap=${log}`], { cwd });
  expect(run('a.ts', 1, 'one').stdout).toContain('Shard: 1 of 2');
  run(join(cwd, 'a.ts'), 2, 'two');
  run('old.ts', 2, 'stale');
  expect(kunit(['parse', 'one', 'two', '--ktap=all'], { cwd }).status).toBe(0);
  expect(kunit(['parse', '--all_shards'], { input: readFileSync(join(cwd, 'all')) }).status).toBe(0);
  expect(kunit(['parse', 'one', 'stale'], { cwd })).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('is missing'),
  });
});
