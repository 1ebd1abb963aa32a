import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { kunit, ROOT, scratch } from '../testing/front-door.ts';
import { runSource, suiteOf, suiteSource } from '../testing/suite-source.ts';

const TWO_SUITES = suiteSource(`
function quick() {} function slow() {} function glacial() {} function other() {}
export default kunit_test_suites(
  { name: 'pll-rates', test_cases: [KUNIT_CASE(quick), KUNIT_CASE_SLOW(slow), KUNIT_CASE_ATTR(glacial, { speed: 'very_slow' })] },
  { name: 'mux', attr: { module: 'muxes', speed: 'slow' }, test_cases: [KUNIT_CASE(other)] },
);`);

const demo = (...args) => kunit(['run', 'demo.ts', ...args], { cwd: scratch({ 'demo.ts': TWO_SUITES }) });
const chosen = (...args) =>
  demo('--list_tests', ...args)
    .stdout.replace(/^.*\./gm, '')
    .trim()
    .split('\n')
    .join(' ');

describe('choosing tests', () => {
  test.each([
    [['pll*'], 'quick slow glacial'],
    [['*.?low', 'mux'], 'slow other'],
    [['--filter', 'speed>slow'], 'quick'],
    [['--filter', 'speed>=slow'], 'quick slow other'],
    [['--filter', 'speed<slow'], 'glacial'],
    [['--filter', 'speed<=slow'], 'slow glacial other'],
    [['--filter=speed=slow'], 'slow other'],
    [['--filter', 'speed!=slow'], 'quick glacial'],
    [['--filter', 'speed=slow, module!=muxes'], 'slow'],
    [['--filter', 'module=demo', '--filter', 'is_init=false'], 'quick slow glacial'],
    [['--kernel_args', 'kunit.filter_glob=pll*', '--kernel-args=kunit.filter=speed<normal'], 'slow glacial'],
    [['--shard=1/3'], 'quick slow'],
    [['--shard=3/3'], 'other'],
  ])('%j', (args, names) => {
    expect(chosen(...args)).toBe(names);
  });

  test('--filter_action=skip reports what is left out', () => {
    expect(demo('--filter=speed>slow', '--filter-action=skip', '--summary')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('Ran 4 tests: passed: 1, skipped: 3'),
    });
  });

  test('no match is a failure', () => {
    expect(demo('nothing*')).toMatchObject({ status: 1, stdout: expect.stringContaining('Ran 0 tests') });
  });

  test('the lists are as kunit.py prints them', () => {
    expect(demo('--list_suites').stdout).toBe('pll-rates\nmux\n');
    expect(demo('--list-tests', 'mux').stdout).toBe('mux.other\n');
    expect(demo('--list_tests_attr', '*.slow').stdout).toBe(
      'pll-rates\n# module: demo\npll-rates.slow\n# slow.speed: slow\n',
    );
  });

  test('the logs of all shards add up to the whole run, even with an empty one', () => {
    const cwd = scratch({ 'demo.ts': TWO_SUITES });
    const logs = [1, 2, 3, 4, 5].map((index) => {
      kunit(['run', 'demo.ts', `--shard=${index}/5`, `--ktap=${index}.log`], { cwd });
      return `${index}.log`;
    });
    expect(kunit(['parse', '--summary', ...logs], { cwd })).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('Ran 4 tests: passed: 4\n'),
    });
  });
});

test.each([
  [['--filter', 'sped>slow'], 'did you mean "speed"?'],
  [['--filter', 'speed>fast'], 'speed is one of very_slow, slow, normal'],
  [['--filter', 'module>a'], 'module has no order'],
  [['--filter', 'speed'], 'write an attribute'],
  [['--shard=0/2'], 'write I/N'],
  [['--timeout=soon'], '--timeout needs a number of seconds'],
  [['--jobs=0'], '--jobs needs a whole number'],
  [['--run_isolated=case'], 'Choices: "suite", "test"'],
  [['--sumary'], 'Unknown argument: sumary'],
  [['gone.ts'], 'gone.ts: no such file or folder'],
])('%j is refused', (args, message) => {
  expect(demo(...args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
});

test('--run_isolated gives each suite or test its own copy of the code, and reports them in order', () => {
  const source = suiteSource(`
let runs = 0;
const first = (name) => ({ name, run_case: (test) => KUNIT_EXPECT_EQ(test, ++runs, 1) });
export default kunit_test_suites({ name: 'a', test_cases: [first('x'), first('y')] }, { name: 'b', test_cases: [first('z')] });`);
  const cases = (...flags) => runSource(source, flags).verdicts.filter((verdict) => /[xyz]$/.test(verdict));
  expect(cases()).toEqual(['ok x', 'not ok y', 'not ok z']);
  expect(cases('--run_isolated=suite', '--jobs=1')).toEqual(['ok x', 'not ok y', 'ok z']);
  expect(cases('--run_isolated=test', '--jobs=3')).toEqual(['ok x', 'ok y', 'ok z']);
});

test("a compiler's and QEMU's flags are accepted with one line", () => {
  const run = demo(
    '--arch=arm64',
    '--cross_compile',
    'aarch64-',
    '--make_options',
    'LLVM=1',
    '--qemu_config=q.py',
    '--qemu_args',
    '-smp 8',
    '--summary',
  );
  expect(run.stderr).toMatch(
    /^kunit: ignoring --arch, --cross_compile, --make_options, --qemu_config, --qemu_args: .*\n$/,
  );
  expect(run.status).toBe(0);
});

test('--explain tells what led to a failure or a known fault, and nothing of a pass', () => {
  const cwd = scratch({
    'demo.ts': suiteSource(`
const wants = (rate) => (test) => {
  const hw = clk_hw_register_fixed_rate(null, 'osc' + rate, null, 0, 24);
  kunit_add_action(test, clk_hw_unregister, hw);
  KUNIT_EXPECT_EQ(test, clk_round_rate(hw.clk, rate), rate);
};
export default kunit_test_suite({ name: 'demo', test_cases: [
  { name: 'passes', run_case: wants(24) },
  { name: 'fails', run_case: wants(25) },
  { name: 'known', run_case: wants(26), known_fault: 'not mended' },
] });`),
    'wrong.clk': 'case wrong\n  clock osc27 fixed-rate rate=24\n  clk_round_rate osc27 27 => 27\n',
  });
  const { stdout } = kunit(['run', '.', '--explain'], { cwd });
  expect(stdout).not.toContain('osc24');
  expect(stdout).toMatch(/clk_round_rate\(osc25, 25 Hz\) => 24 Hz[\s\S]*\[FAILED\] fails/);
  expect(stdout).toMatch(/# known: EXPECTATION FAILED[\s\S]*clk_round_rate\(osc26/);
  expect(stdout).toMatch(/its story:[\s\S]*osc27/);
  expect(kunit(['run', '.'], { cwd }).stdout).not.toMatch(/story|# known: EXPECTATION/);
});

test("the package's own suites run by file and by folder", () => {
  const list = (path) => kunit(['run', join(ROOT, path), '--list_suites']);
  expect(list('suites/example.ts').stdout).toBe('example\n');
  expect(list('suites/harness').stdout).toContain('kunit_status\n');
  expect(list('suites/helpers/pll.ts')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('defines no suite'),
  });
  expect(kunit(['run', join(ROOT, 'suites/upstream/clk/rate.ts')])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('[PASSED] clk_test_get_rate'),
  });
});

test('a bare --json does not take the next word for its file', () => {
  expect(JSON.parse(demo('--json', 'mux').stdout).sub_groups.map(({ name }) => name)).toEqual(['mux']);
});

describe('the build folder', () => {
  test('holds the configuration and the log of a run', () => {
    const cwd = scratch();
    const run = kunit(['run', '--kunitconfig=kunit', '--build_dir=out', '--raw_output'], { cwd });
    expect(readFileSync(join(cwd, 'out/test.log'), 'utf8')).toBe(run.stdout);
    expect(readFileSync(join(cwd, 'out/.config'), 'utf8')).toContain('CONFIG_KUNIT_EXAMPLE_TEST=y');
  });

  test.each(['config', 'build'])("exec runs what %s stored, the user's suites included", (command) => {
    const cwd = scratch({
      'p/.kunitconfig': 'CONFIG_KUNIT=y\nCONFIG_KUNIT_EXAMPLE_TEST=y\n',
      'p/Kbuild': 'obj-y += demo.ts\n',
      'p/demo.ts': suiteOf('function c() {}'),
    });
    expect(kunit(['exec'], { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('run "kunit config"'),
    });
    expect(kunit([command, '--kunitconfig=p'], { cwd }).status).toBe(0);
    expect(kunit(['exec', '--list_suites'], { cwd }).stdout).toBe('example\ndemo\n');
    expect(kunit(['exec', 'demo'], { cwd })).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('[PASSED] c'),
    });
  });

  test('build finds a suite that does not compile', () => {
    const cwd = scratch({ 'p/.kunitconfig': 'CONFIG_KUNIT=y\n', 'p/demo.ts': 'kunit_test_suite(;' });
    expect(kunit(['build', '--kunitconfig=p'], { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('p/demo.ts:1:18'),
    });
  });

  test("keeps a kernel's own .config", () => {
    const cwd = scratch({ '.kunit/.config': '# Linux/um 6.12 Kernel Configuration\n' });
    expect(kunit(['config'], { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('another tool wrote it'),
    });
    expect(kunit(['run', 'example'], { cwd }).status).toBe(0);
    expect(readFileSync(join(cwd, '.kunit/.config'), 'utf8')).toBe('# Linux/um 6.12 Kernel Configuration\n');
  });
});

test('the shell completes commands and flags', () => {
  expect(kunit(['completion']).stdout).toContain('--get-yargs-completions');
  const completions = (...words) =>
    kunit(['--get-yargs-completions', 'kunit', ...words], { env: { SHELL: 'bash' } }).stdout.split('\n');
  expect(completions('')).toEqual(expect.arrayContaining(['run', 'parse']));
  expect(kunit(['--get-yargs-completions', 'kunit', 'run', 'fi'])).toMatchObject({ status: 0, stderr: '' });
  expect(completions('run', '--kunit')).toContain('--kunitconfig');
  expect(completions('run', '--kunitconfig', '')).toContain('clk');
});
