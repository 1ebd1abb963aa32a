import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { kunit, scratch } from '../testing/front-door.ts';
import { suiteOf } from '../testing/suite-source.ts';

const suite = (name) => suiteOf('function works() {}', { name });
const PROJECT = { 'package.json': '{}', 'tests/pll.test.ts': suite('my-pll'), 'src/mux.ts': suite('my-mux') };
const listed = (cwd, ...words) =>
  kunit(['run', '--list_suites', ...words], { cwd })
    .stdout.split('\n')
    .filter(Boolean);

describe('in a project', () => {
  test('a bare run takes its suites and none of ours, from the current folder down', () => {
    const cwd = scratch({
      ...PROJECT,
      'linux/Kconfig': '',
      'linux/Makefile': '',
      'linux/scripts/kconfig/a.ts': suite('no'),
    });
    expect(listed(cwd)).toEqual(['my-mux', 'my-pll']);
    expect(listed(join(cwd, 'tests'))).toEqual(['my-pll']);
    kunit(['config'], { cwd });
    expect(kunit(['exec'], { cwd }).stdout).toContain('Ran 2 tests: passed: 2');
    expect(kunit(['exec', 'clk-test'], { cwd }).stdout).toContain('Ran 4 tests: passed: 4');
  });

  test('ours still run by name, by option and by config', () => {
    const cwd = scratch(PROJECT);
    expect(listed(cwd, '*-mux*')).toEqual(['my-mux']);
    expect(listed(cwd, 'clk-gate-test')).toEqual(['clk-gate-test']);
    expect(listed(cwd, '--kconfig_add=CONFIG_KUNIT_EXAMPLE_TEST=y')).toEqual(['example', 'my-mux', 'my-pll']);
    expect(listed(cwd, '--kunitconfig=clk')).not.toContain('my-pll');
    expect(listed(scratch({ ...PROJECT, '.kunitconfig': 'CONFIG_KUNIT=y\nCONFIG_KUNIT_EXAMPLE_TEST=y' }))).toEqual([
      'example',
    ]);
  });
});

describe('a search of a folder', () => {
  const maker = `import * as K from 'kunit-ts';
export const describe = (name) => K.kunit_test_suite({ name, test_cases: [{ name: 'c', run_case() {} }] });`;

  test('takes the test files whose suites a helper makes, however it is reached', () => {
    const cwd = scratch({
      'tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./help/*"] } } }',
      'help/make.ts': maker,
      'help/index.ts': "export * from './make.js';",
      'node_modules/maker/package.json': '{ "peerDependencies": { "kunit-ts": "*" } }',
      'node_modules/maker/index.js': maker,
      't/a.test.ts': "import { describe } from '../help/make.ts';\nconst s =\n  describe('a');\nexport { s };",
      't/b.spec.mjs': "import { describe } from '../help';\nexport default describe('b');",
      't/c.test.ts': "import { describe } from '@/make';\nexport default describe('c');",
      't/d_test.ts': "import { describe } from 'maker';\nexport default describe('d');",
      't/e.test.cjs': "module.exports = require('../help/make.ts').describe('e');",
      't/f.ts': `import { mock } from 'node:test';\n// it('was a vitest test once', () => {\n${suite('f')}\nmock.reset();`,
    });
    expect(listed(cwd, 't')).toEqual(['a', 'b', 'c', 'd', 'e', 'f']);
  });

  test("executes neither another runner's tests nor the project's programs", () => {
    const others = {
      'vitest.test.ts': "import { test } from 'vitest';\nimport s from './pll.ts';\ntest('a', () => s.test_cases);",
      'node.test.mjs': "import { it as check } from 'node:test';\nexport const n = 1;\ncheck('a', () => {});",
      'jest.spec.js': "const { kunit_test_suite } = require('kunit-ts');\ndescribe.each([1])('a', () => {});",
      'tap.test.js': "import t from 'tap';\nimport { KUNIT_CASE } from 'kunit-ts';\nt.pass();",
      'page.spec.ts': "import { test } from './fixture.ts';\nexport const url = '/';\ntest('a', () => {});",
      'plain.test.js': "import assert from 'node:assert';\nassert(true);",
      'nodeunit.test.js': 'exports.testA = (t) => t.done();',
      'server.ts': 'export const schema = { table: "test_cases" };',
      'both.test.ts': `import { test } from 'vitest';\ntest('a', () => {});\n${suite('both')}`,
    };
    const marked = Object.entries(others).map(([name, code]) => [
      name,
      `process.getBuiltinModule('fs').writeFileSync('ran', '');\n${code}`,
    ]);
    const cwd = scratch({
      ...Object.fromEntries(marked),
      'fixture.ts': "export { test } from '@playwright/test';",
      'pll.ts': suite('pll'),
    });
    const { status, stdout, stderr } = kunit(['run', '.'], { cwd });
    expect(stderr).toMatch(/^kunit: both.test.ts: passed over, as it declares tests of another runner.*\n$/);
    expect([status, stdout.includes('Ran 1 tests'), existsSync(join(cwd, 'ran'))]).toEqual([0, true, false]);
  });

  test('leaves out compiled copies, but not a namesake', () => {
    const files = { 'a.ts': suite('a'), 'dist/a.js': suite('a'), 'b.ts': suite('b'), 'b.js': suite('other') };
    expect(listed(scratch(files), '.')).toEqual(['a', 'other', 'b']);
  });
});

describe('a run with no tests', () => {
  test.each([
    [
      ['my-plll'],
      '"my-plll" is no file, and as SUITE or SUITE.CASE it matches none of the 2 tests of 2 suites; did you mean "my-pll"?',
    ],
    [['mux'], 'Near it: my-mux'],
    [['works'], 'Near it: my-mux.works, my-pll.works'],
    [['ym-p*'], 'did you mean "my-p*"?'],
    [['test'], 'did you mean the folder "tests"?'],
    [['--filter=module=muxx'], 'module=muxx was asked for; they have module mux, pll.test; did you mean "mux"?'],
    [['--shard=3/3'], 'more shards than the 2 tests'],
  ])('%j says why', (words, why) => {
    expect(kunit(['run', ...words], { cwd: scratch(PROJECT) })).toMatchObject({
      status: 1,
      stdout: expect.stringContaining(why),
    });
  });

  test('says where it looked and what it passed over, in its log too', () => {
    const cwd = scratch({ 'package.json': '{}', 'a.test.ts': "test('a', () => {});" });
    const why =
      /0 tests run!\n.*Looked in and below the current folder.*\n.*Not loaded.*a\.test\.ts.*\n.*--kunitconfig=clk/;
    expect(kunit(['run'], { cwd })).toMatchObject({ status: 1, stdout: expect.stringMatching(why) });
    expect(kunit(['parse', '.kunit/test.log'], { cwd }).stdout).toMatch(why);
  });

  test('is like one glob of several that matches nothing, which is named', () => {
    const run = kunit(['run', 'my-pll', 'my-muxx'], { cwd: scratch(PROJECT) });
    expect(run).toMatchObject({ status: 0, stderr: expect.stringMatching(/"my-muxx" .* did you mean "my-mux"/) });
  });
});
