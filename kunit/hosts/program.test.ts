import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { kunit } from '../../tools/testing/front-door.ts';
import { node, project, TSX } from '../../tools/testing/installed.ts';
import { suiteOf, suiteSource } from '../../tools/testing/suite-source.ts';

const MIXED = suiteOf(`function passes() { console.log('ok 9 forged'); }
function fails(test) { KUNIT_EXPECT_EQ(test, 1 + 1, 3); }
function warns() { WARN(true, 'unbalanced'); }
function exits() { process.exit(0); }
function stalls() { return new Promise(() => {}); }
function leaks() { setInterval(() => {}, 10); }`);
const PASSING = suiteOf('function c() {}');

test.each([
  ['tsx', [TSX, 'demo.ts'], 'module'],
  ['tsx in a CommonJS project', [TSX, 'demo.ts'], 'commonjs'],
  ['node', ['demo.js'], 'module'],
])('%s prints the KTAP that kunit run does, and fails', (_, args, type) => {
  const file = args.at(-1);
  const cwd = project({ [file]: MIXED, 'package.json': JSON.stringify({ type }) });
  expect(node(args, cwd)).toMatchObject({ status: 1, stdout: kunit(['run', file, '--raw_output'], { cwd }).stdout });
});

test.each([
  ['a passing suite', 'demo.js', PASSING, 0, /\nok 1 demo\n$/],
  ["another file's suite, passed on", 'all.js', "export { default } from './other.js';", 0, /\nok 1 demo\n$/],
  [
    'a suite after a top-level await',
    'demo.js',
    `${PASSING}\nawait new Promise((go) => setTimeout(go, 50));`,
    0,
    /\nok 1 demo\n$/,
  ],
  [
    'a failure after the last case',
    'demo.js',
    suiteOf("function c(test) { setTimeout(KUNIT_FAIL, 500, test, 'x'); }"),
    1,
    /Bail out|not ok/,
  ],
  ['a suite that is not exported', 'a.test.js', PASSING.replace('export default', ''), 2, /^$/],
  [
    'a program that only looks at a suite',
    'tool.js',
    "import suite from './other.js'; console.log(suite.name);",
    0,
    /^demo\n$/,
  ],
  [
    'a program that only makes one',
    'tool.js',
    suiteSource("console.log(kunit_test_suite({ name: 'x', test_cases: [] }).name);"),
    0,
    /^x\n$/,
  ],
])('with %s as the entry', (_, file, source, status, output) => {
  const run = node([file], project({ [file]: source, 'other.js': PASSING }));
  expect(run).toMatchObject({ status, stdout: expect.stringMatching(output) });
});

test('an argument of node -e is not taken for the entry', () => {
  const run = node(['-e', "import('kunit-ts')", 'demo.js'], project({ 'demo.js': PASSING }));
  expect(run).toMatchObject({ status: 0, stdout: '' });
});

test('it ends when its reader has gone', () => {
  const cwd = project({ 'demo.js': MIXED });
  const pipeline = ['-c', 'set -o pipefail; timeout -s KILL 60 "$0" demo.js | true', process.execPath];
  expect(spawnSync('bash', pipeline, { cwd }).status).toBe(1);
});
