import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { kunit, ROOT, scratch } from '../tools/testing/front-door.ts';

const fixture = (name) => readFileSync(join(ROOT, 'kunit/fixtures', name), 'utf8');

/** Evens out what C and TypeScript spell differently, and the kernel's unindented messages. */
function comparable(ktap) {
  return ktap
    .replace(/ at \S*verdicts\.(c|ts):\d+/g, '')
    .replaceAll('->', '.')
    .replaceAll('===', '==')
    .replaceAll("'", '"')
    .replace(/^\n?(off by|gave up|first a)/gm, '    $1');
}

test('each way a case can end prints what the kernel prints, but for the deliberate differences', () => {
  const wanted = comparable(fixture('verdicts.ktap'))
    .replace('1..5\n', '$&#! engine: the model of Linux 6.12.121\n')
    .replace('ok 6 fails_then_skips # SKIP then a skip', 'not ok 6 fails_then_skips')
    .replace('pass:2 fail:4 skip:2', 'pass:2 fail:5 skip:1')
    .replace('pass:3 fail:4 skip:3', 'pass:3 fail:5 skip:2')
    .replace('# Subtest: with_parameters\n', '$&        1..3\n')
    .replace('(0xffffffffffffffea)', '$& -EINVAL')
    .replace('but is: -2', '$& (-ENOENT)');
  const run = kunit(['run', 'verdicts.ts', '--raw_output=kunit'], {
    cwd: scratch({ 'verdicts.ts': fixture('verdicts.ts') }),
  });
  expect(comparable(run.stdout)).toBe(wanted);
  expect(run.status).toBe(1);
});
