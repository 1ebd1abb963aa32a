import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { kunit, scratch } from '../../testing/front-door.ts';
import { madeOnce } from '../../testing/made-once.ts';
import { suiteOf } from '../../testing/suite-source.ts';

const DRIVER = `export function round(rate: number): number {
  if (rate < 0) {
    const cause = 'negative';
    throw new Error(cause);
  }
  return rate - (rate % 10);
}

export function unused(rate: number): number {
  const doubled = rate * 2;
  return doubled;
}
`;
/** Lines 2 and 9 are partly run (the test, and the export), which c8 counts as run. */
const UNRUN_LINES = [3, 4, 5, 10, 11, 12];

const project = () =>
  scratch({
    'src/driver.ts': DRIVER,
    'src/types.ts': 'export interface Rate {\n  hz: number;\n}\n',
    'src/[spare]/never.ts': 'export const a = 1;\nexport const b = 2;\nexport const c = 3;\n',
    'demo.ts': suiteOf(
      "import { round } from './src/driver.ts';\nfunction rounds(test) { KUNIT_EXPECT_EQ(test, round(25), 20); }",
    ),
  });
const measure = (cwd, ...flags) => kunit(['run', 'demo.ts', '--summary', '--coverage_include=src', ...flags], { cwd });

function unrunLines(lcov) {
  const records = [...lcov.matchAll(/^SF:(.*)\n([\s\S]*?)end_of_record/gm)];
  return Object.fromEntries(
    records.map(([, file, body]) => [file, [...body.matchAll(/^DA:(\d+),0$/gm)].map(([, line]) => Number(line))]),
  );
}

test('finds exactly the lines that did not run, and all of a file that was never loaded', () => {
  const cwd = project();
  const run = measure(cwd);
  const report = (name) => readFileSync(join(cwd, '.kunit/coverage', name), 'utf8');
  expect(unrunLines(report('lcov.info'))).toEqual({ 'src/driver.ts': UNRUN_LINES, 'src/[spare]/never.ts': [1, 2, 3] });
  expect(run).toMatchObject({ status: 0, stdout: expect.stringContaining('Coverage: 40% of lines') });
  expect(report('coverage.txt')).toMatch(/driver.ts .* 3-5,10-12/);
  expect(report('cobertura-coverage.xml')).toContain('lines-valid="15" lines-covered="6"');
  expect(report('html/index.html')).toContain('40%');
});

test.each([
  [['--coverage_min=40'], 0, ''],
  [
    ['--coverage_min=40.01'],
    1,
    'lines is 40%, below the 40.01% of --coverage_min. The weakest files:\n  src/[spare]/never.ts: 0% (0 of 3)\n  src/driver.ts: 50%',
  ],
  [['--coverage_min=50', '--coverage_exclude=src/**/nev*'], 0, ''],
  [['--coverage_min_branches=90'], 1, 'coverage of branches is'],
  [['--coverage_min_functions=34'], 1, 'coverage of functions is 33.33%'],
  [['--coverage_min_per_file=40'], 1, 'per_file in:\n  src/[spare]/never.ts: 0% (0 of 3)\n'],
  [['--coverage_min=101'], 2, 'a percentage from 0 to 100'],
  [['--coverage_include=srd'], 2, '"srd" matches no source file'],
])('%j exits %i', (flags, status, message) => {
  expect(measure(project(), ...flags)).toMatchObject({ status, stderr: expect.stringContaining(message) });
});

test('a baseline is stored only when asked, and may not fall', () => {
  const cwd = project();
  const stored = () => JSON.parse(readFileSync(join(cwd, 'base.json'), 'utf8'));
  const against = (...flags) => measure(cwd, '--coverage_baseline=base.json', ...flags);
  expect(against()).toMatchObject({ status: 2, stderr: expect.stringContaining('base.json: cannot read it') });
  expect(against('--coverage_update_baseline').status).toBe(0);
  expect(stored()).toMatchObject({ format: 'kunit-ts coverage baseline', version: 1, lines: 40 });
  expect(against().status).toBe(0);

  writeFileSync(join(cwd, 'src/more.ts'), 'export const more = 1;\n');
  expect(against('--coverage_update_baseline')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('below the 40% of the baseline'),
  });
  expect(stored().lines).toBe(40);

  writeFileSync(join(cwd, 'base.json'), '{ "name": "something else" }');
  expect(against('--coverage_update_baseline')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('not a coverage baseline'),
  });
});

test('outside a project the framework is measured by default, and KTAP keeps standard output to itself', () => {
  const cwd = scratch({
    'demo.ts': suiteOf("function c() { clk_hw_unregister(clk_hw_register_fixed_rate(null, 'osc', null, 0, 1)); }"),
  });
  const run = kunit(['run', 'demo.ts', '--coverage', '--coverage_dir=out', '--raw_output', '--run_isolated=test'], {
    cwd,
  });
  expect(run.stdout).toMatch(/\nok 1 demo\n$/);
  const files = JSON.parse(readFileSync(join(cwd, 'out/coverage-summary.json'), 'utf8'));
  const functionsRun = (name) => Object.entries(files).find(([file]) => file.endsWith(name))[1].functions.covered;
  expect(functionsRun('framework/clk/types/fixed-rate.ts')).toBeGreaterThan(0);
  expect(functionsRun('framework/clk/types/multiplier.ts')).toBe(0);
  expect(existsSync(join(cwd, '.kunit/coverage'))).toBe(false);
});

function measuredApart(cwd) {
  expect(measure(cwd, '--run_isolated=test').status).toBe(0);
  return cwd;
}
const withPlainImport = madeOnce(() => measuredApart(project()));

test.each([
  ['import()', "const { round } = await import('./src/driver.ts');"],
  ['require', "const { round } = require('./src/driver.ts');"],
])('a file that comes in through %s counts as one that is imported', (_, load) => {
  const cwd = project();
  const unreached = "const unreached = () => import('./src/[spare]/never.ts');";
  const rounds = `async function rounds(test) { ${load} KUNIT_EXPECT_EQ(test, round(25), 20); }`;
  writeFileSync(join(cwd, 'demo.ts'), suiteOf(`${unreached}\n${rounds}\nfunction idle() {}`));
  const table = (folder) => readFileSync(join(folder, '.kunit/coverage/coverage.txt'), 'utf8');
  expect(table(measuredApart(cwd))).toBe(table(withPlainImport()));
});

test('in a project its own code is measured by default, whatever it is called or saved as', () => {
  const cwd = scratch({
    'package.json': '{}',
    'tsconfig.json': '{ "compilerOptions": { "jsxFactory": "String" } }',
    'vite.config.ts': 'export default {};\n',
    'dist/built.js': 'export const built = 1;\n',
    'tests/helper.ts': 'export const help = () => 1;\n',
    'src/a.spec.ts': 'export const other = 1;\n',
    'src/café/view.tsx': 'export const view = () => <p />;\nexport const here = (): string => import.meta.url;\n',
    'src/(old)/wide.ts': Buffer.from(`\ufeff${DRIVER.replaceAll('\n', '\r\n')}`, 'utf16le'),
    'demo.ts': suiteOf(
      "import { view } from './src/café/view.tsx'; import { round } from './src/(old)/wide.ts';\nfunction c() { view(); round(1); }",
    ),
  });
  const run = kunit(['run', 'demo.ts', '--coverage'], { cwd });
  expect(run).toMatchObject({ status: 0, stdout: expect.stringContaining('50% of functions') });
  expect(unrunLines(readFileSync(join(cwd, '.kunit/coverage/lcov.info'), 'utf8'))).toEqual({
    'src/café/view.tsx': [],
    'src/(old)/wide.ts': UNRUN_LINES,
  });
});

test("a run that breaks off leaves none of the last run's figures", () => {
  const cwd = project();
  expect(measure(cwd).status).toBe(0);
  writeFileSync(join(cwd, 'demo.ts'), 'not { TypeScript');
  expect(measure(cwd).status).toBe(2);
  expect(readdirSync(join(cwd, '.kunit/coverage'))).toEqual(['html']);
  expect(existsSync(join(cwd, '.kunit/coverage/html/index.html'))).toBe(false);
});

describe('a baseline', () => {
  const RELEASED = { format: 'kunit-ts coverage baseline', version: 1, lines: 40, branches: 0, functions: 0 };
  const against = (text) => {
    const cwd = project();
    writeFileSync(join(cwd, 'base.json'), text);
    return measure(cwd, '--coverage_baseline=base.json');
  };

  test.each([
    [{}, 0, /^$/],
    [{ counted_by: 'Node 18.0.0' }, 0, /^$/],
    [{ functions: 100 }, 1, /base.json was stored by kunit-ts 0.1.0, which counted differently/],
    [{ lines: 41, counted_by: 'Node 18.0.0' }, 1, /stored under Node 18.0.0 and this run used Node \d/],
    [{ lines: 41, counted_by: `Node ${process.versions.node}` }, 1, /^(?![\s\S]*was stored)/],
  ])('with %j exits %i, and names any cause besides the code', (changes, status, message) => {
    const run = against(JSON.stringify({ ...RELEASED, ...changes }));
    expect(run).toMatchObject({ status, stderr: expect.stringMatching(message) });
  });

  test.each(['NaN', "'40'", '40 40', '"40"', '140', 'tru'])('with %s for a figure is blamed on that line', (figure) => {
    const run = against(JSON.stringify(RELEASED, null, 2).replace('40', figure));
    expect(run).toMatchObject({ status: 2, stderr: expect.stringContaining('base.json:4: ') });
  });
});
