import { execFileSync } from 'node:child_process';
import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { kunit, scratch } from '../../testing/front-door.ts';
import { runSource, suiteOf, suiteSource, verdictsIn } from '../../testing/suite-source.ts';

const run = (files, ...args) => kunit(['run', '--raw_output', ...args], { cwd: scratch(files) });

test('a suite may import files and packages, await at the top, and knows where it is', () => {
  const result = run(
    {
      'package.json': '{ "type": "commonjs" }',
      'node_modules/kunit-ts/index.js': 'throw new Error("a stale copy was loaded");',
      'node_modules/half/index.js': 'module.exports = (n) => n / 2;',
      'node_modules/checks/package.json': '{ "peerDependencies": { "kunit-ts": "*" } }',
      'node_modules/checks/index.js': "export { KUNIT_EXPECT_GT as above } from 'kunit-ts';",
      'my tests/rate.ts': 'export enum Rate { Fast = 48 }',
      'my tests/data.txt': '24',
      'my tests/demo.ts':
        suiteOf(`import half from 'half'; import { above } from 'checks'; import { readFile } from 'node:fs/promises'; import { Rate } from './rate.js';
const wanted = Number(await readFile(new URL('data.txt', import.meta.url)));
function halves(test) { KUNIT_EXPECT_EQ(test, half(Rate.Fast), wanted); above(test, wanted, 1); }
function fails(test) { KUNIT_EXPECT_EQ(test, wanted, 25); }`),
    },
    'my tests/demo.ts',
  );
  expect(verdictsIn(result.stdout)).toEqual(['ok halves', 'not ok fails', 'not ok demo']);
  expect(result.stdout).toMatch(/FAILED at my tests\/demo.ts:4\n +Expected wanted == 25/);
});

test('an edit to an imported file counts at once', () => {
  const cwd = scratch({
    'n.ts': 'export default 1;',
    'demo.ts': suiteOf("import n from './n.ts';\nfunction c(test) { KUNIT_EXPECT_EQ(test, n, 1); }"),
  });
  expect(kunit(['run', 'demo.ts'], { cwd }).status).toBe(0);
  writeFileSync(join(cwd, 'n.ts'), 'export default 2;');
  expect(kunit(['run', 'demo.ts'], { cwd }).status).toBe(1);
});

test('a file saved as UTF-16 with CRLF reads like a clean one', () => {
  const source = suiteOf('\nfunction c(test) {\n\tKUNIT_EXPECT_EQ(test, 1 + 1, 3);\n}');
  const saved = Buffer.from(`\ufeff${source.replaceAll('\n', '\r\n')}`, 'utf16le');
  expect(run({ 'demo.ts': saved }, 'demo.ts').stdout).toBe(runSource(source).stdout);
});

test('a folder gives its suites in order, each once, and its other scripts are not run', () => {
  const suite = (name) =>
    `export const ${name} = kunit_test_suite({ name: '${name}', test_cases: [KUNIT_CASE(function c() {})] });`;
  const result = run(
    {
      't/a.ts': suiteSource(`${suite('zulu')}\n${suite('alpha')}`),
      't/deep/b.ts': suiteSource(`${suite('bravo')} export { zulu } from '../a.ts';`),
      't/c.clk': 'case c\n  clock osc fixed-rate rate=1\n',
      't/deploy.ts': 'throw new Error("not a suite");',
      't/node_modules/x.ts': suiteSource(suite('installed')),
      't/helper.ts': suiteSource('export const named = (name) => kunit_test_suite({ name, test_cases: [] });'),
    },
    't',
    't/a.ts',
    '--list_suites',
  );
  expect(result).toMatchObject({
    stdout: 'zulu\nalpha\nbravo\nc\n',
    stderr: 'kunit: t/helper.ts: passed over, as it exports no suite\n',
  });
});

test.each([
  ['\nconst x = ;', /demo.ts:2:11: Unexpected ";"/],
  [
    "\nimport { clk_get_rat } from 'kunit-ts/clk'; clk_get_rat();",
    /demo.ts:2:10: No matching export in "kunit-ts\/clk".*Did you mean.*clk_get_rate/,
  ],
  ["\nimport { MHZ } from 'kunit-ts'; MHZ;", /demo.ts:2:10: No matching export.*It is in "kunit-ts\/clk"/],
  ["\nimport 'kunit-ts/clock';", /demo.ts:2:8: kunit-ts has no entry point/],
  ["\nimport './gone.ts';", /demo.ts:2:8: Could not resolve/],
  ["\nthrow new Error('no board');", /demo.ts:2: loading it threw Error: no board/],
  ['\nprocess.exit(0);', /demo.ts:2: loading it threw Error: process.exit\(0\)/],
  ['await new Promise(() => {});', /loading demo.ts ended its thread/],
  ['export const x = 1;', /demo.ts: it exports no suite/],
  ["\nkunit_test_suite({ name: 's', test_cases: [() => {}] });", /demo.ts:2: .*wrap its function in KUNIT_CASE/],
  ["export default { name: 's', inti() {}, test_cases: [] };", /demo.ts: suite "s": "inti" is not one of/],
  ['\nKUNIT_CASE(() => {});', /demo.ts:2: .*has no name/],
  ["\nkunit_test_suite({ name: 's', test_cases: [KUNIT_CASE(function* g() {})] });", /would never run/],
])('%j is refused with its place', (body, message) => {
  const result = runSource(/KUNIT|kunit_/.test(body) ? suiteSource(body) : body);
  expect(result).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
  expect(result.stderr).not.toMatch(/\n +at /);
});

test.each([
  ['alone in its file', 'kunit_test_suite(lost);'],
  ['beside one that is', 'kunit_test_suites(lost); export default kunit_test_suite(kept);'],
])('a suite that is not exported is refused: %s', (_, line) => {
  const suites =
    "const [lost, kept] = ['lost', 'kept'].map((name) => ({ name, test_cases: [{ name, run_case() {} }] }));";
  const files = { 't/a.ts': suiteOf('function c() {}'), 't/b.ts': suiteSource(`${suites}\n${line}`) };
  expect(run(files, 't')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('t/b.ts:2: suite "lost" is not exported'),
  });
});

test('a suite need not be exported if it is a pattern for others, or its file was not asked for', () => {
  const files = {
    'other.ts': suiteOf('function c() {}'),
    'demo.ts': suiteSource(`import './other.ts';
const pattern = kunit_test_suite({ name: 'pattern', test_cases: [KUNIT_CASE(function c() {})] });
export default { ...pattern, name: 'copy' };`),
  };
  expect(run(files, 'demo.ts', '--list_suites')).toMatchObject({ status: 0, stdout: 'copy\n' });
});

test('a folder is searched through symbolic links, and what two paths lead to runs once', () => {
  const cwd = scratch({ 't/a.clk': 'case c\n  clock osc fixed-rate rate=1\n', 'far/b.ts': suiteOf('function c() {}') });
  symlinkSync('../far', join(cwd, 't/linked'));
  symlinkSync('.', join(cwd, 't/loop'));
  symlinkSync('a.clk', join(cwd, 't/z.clk'));
  expect(kunit(['run', 't', '--list_suites'], { cwd })).toMatchObject({ status: 0, stdout: 'demo\na\n' });
});

test('each file resolves paths and packages from its own place, as in Node', () => {
  const cwd = scratch({
    'café #1/package.json': '{ "imports": { "#data": "./data.json" } }',
    'café #1/data.json': '7',
    'café #1/node_modules/dual/package.json': '{ "exports": { "import": "./a.mjs", "require": "./b.cjs" } }',
    'café #1/node_modules/dual/a.mjs': '',
    'café #1/node_modules/dual/b.cjs': '',
    'café #1/new.mjs': `const { resolve } = import.meta;
export default ['./absent.txt', 'dual', '#data', 'fs'].map((name) => resolve(name));`,
    'café #1/old.cjs': `const names = ['./data.json', 'dual', '#data'];
module.exports = [require.resolve('./data'), ...names.map((name) => require.resolve(name)), require(names[0]), __dirname];`,
    'both.mjs': `import a from './mid/index.mjs'; console.log(JSON.stringify(a));`,
    'mid/index.mjs': "import a from '../link/new.mjs'; import b from '../link/old.cjs'; export default [a, b];",
    'demo.ts': suiteOf("import './both.mjs';\nfunction c() {}"),
  });
  symlinkSync('café #1', join(cwd, 'link'));
  const inNode = execFileSync(process.execPath, ['both.mjs'], { cwd, encoding: 'utf8' });
  expect(inNode).toContain('dual/a.mjs');
  expect(kunit(['run', 'demo.ts'], { cwd })).toMatchObject({ status: 0, stderr: `kunit: ${inNode}` });
});

test.each(['', 'import.meta.url;'])(
  'a failure is placed by its plain path, whatever the folder is called %s',
  (more) => {
    const file = 'café (100%) #1/demo.ts';
    const cwd = scratch({ [file]: suiteOf(`${more}\nfunction c(test) { KUNIT_EXPECT_EQ(test, 1 + 1, 3); }`) });
    const { stdout } = kunit(['run', file], { cwd });
    expect(stdout).toContain(`FAILED at ${file}:2\n`);
    expect(stdout).toContain('Expected 1 + 1 == 3');
  },
);
