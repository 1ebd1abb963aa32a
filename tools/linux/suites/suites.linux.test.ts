// The tests are in the order that rebuilds the least: one kernel of each width serves them all.

import { execFileSync } from 'node:child_process';
import { copyFileSync, readFileSync, symlinkSync, utimesSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { writeWhole } from '../../io/write-file.ts';
import { kunit, scratch } from '../../testing/front-door.ts';
import { BUILD_DIR, isSince, kunitOnLinux, LINUX } from '../../testing/linux.ts';
import { LinuxCopy } from '../../testing/linux-copy.ts';
import { verdictsIn } from './fixtures/fake-linux.ts';

/** Each tree gets a kernel of its own, so every test of C suites is in this file, whether or not it edits the tree. */
const tree = new LinuxCopy(LINUX, join(BUILD_DIR, 'tree'));
const fixture = (name) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));
const onLinux = (args, cwd = scratch()) => kunitOnLinux(args, { tree: tree.path, cwd });
/** The `.kunitconfig` of 6.18's clk tests forgets this, which changes nine of their verdicts. */
const NO_PCI = isSince(6, 18) ? ['--kconfig_add=CONFIG_KUNIT_UML_PCI=n'] : [];
const CLK = ['run', '--kunitconfig=drivers/clk', ...NO_PCI];
/** Later releases have these, and more. */
const ADDED_TESTS = isSince(6, 18) ? 19 : 0;
const [TESTS, PASSING] = [99 + ADDED_TESTS, 95 + ADDED_TESTS];
/** No test here needs these, which are a quarter of a kernel's build. */
const LEAN = [
  'EXPERT=y',
  'BLOCK=n',
  'IO_URING=n',
  'PROC_FS=n',
  'INPUT=n',
  'SERIO=n',
  'FUTEX=n',
  'DNOTIFY=n',
  'INOTIFY_USER=n',
].map((option) => `--kconfig_add=CONFIG_${option}`);

/** Every verdict in a report of kunit.py's JSON form. */
function verdictsOf(json) {
  const within = ({ sub_groups, test_cases }, path) => [
    ...test_cases.map(({ name, status }) => `${path}${name}: ${status}`),
    ...sub_groups.flatMap((group) => within(group, `${path}${group.name}.`)),
  ];
  return within(JSON.parse(json), '');
}

describe("the tree's suites", () => {
  test("the kernel's 99 clk tests give the recorded verdicts, and the model's", () => {
    const { status, stdout, stderr } = onLinux([...CLK, '--json']);
    const recorded = verdictsOf(kunit(['parse', fixture('clk.ktap'), '--json']).stdout);
    expect(recorded).toHaveLength(99);
    const verdicts = verdictsOf(stdout);
    expect(verdicts).toHaveLength(TESTS);
    expect(verdicts.filter((one) => recorded.includes(one))).toEqual(recorded);
    expect(stderr).toMatch(new RegExp(`model and kernel agree on the \\d+ cases that both have \\(${TESTS} tests,`));
    if (!isSince(6, 18)) expect(stderr).toContain('the 81 cases');
    expect(stderr).not.toContain('the model lacks');
    expect(status).toBe(0);
    expect(onLinux(CLK).stderr).not.toContain('building');
  });

  test('one of their files can be named, and brings what it needs', () => {
    const { status, stdout } = onLinux([
      'run',
      join(tree.path, 'drivers/clk/clk-fixed-rate_test.c'),
      '--list_suites',
      ...NO_PCI,
    ]);
    expect(stdout).toBe('clk_fixed_rate\nclk_fixed_rate_of\nclk_fixed_rate_parent\n');
    expect(status).toBe(0);
  });

  describe('never come from a stale kernel', () => {
    afterEach(() => tree.undoEdits());
    const editAndAge = (file, change) => utimesSync(tree.edit(file, change), 1, 1);
    const failsGetRate = (text) =>
      text.replace(/clk_test_get_rate\(struct kunit \*test\)\n\{/, '$& KUNIT_FAIL(test, "edited");');

    test('after a typing error, an edit and a git checkout', () => {
      const git = (...args) =>
        execFileSync('git', [`--git-dir=${repository}`, `--work-tree=${tree.path}`, ...args], { cwd: tree.path });
      const [repository, file] = [scratch(), 'drivers/clk/clk_test.c'];
      tree.edit(file, (text) => text);
      git('init', '-q');
      git('add', '-f', file);
      editAndAge(file, (text) => `${text}oops\n`);
      expect(onLinux(CLK)).toMatchObject({
        status: 2,
        stderr: expect.stringMatching(/tree\/drivers\/clk\/clk_test.c:\d+:\d+: error/),
      });
      editAndAge(file, failsGetRate);
      const { stdout, stderr } = onLinux(CLK);
      expect(stdout).toContain(`Ran ${TESTS} tests: passed: ${PASSING - 1}, failed: 1`);
      expect(stderr).toContain('compiling 1 file\n');
      expect(stderr).toContain('clk-test.clk_test_get_rate: failed on the kernel, passed on the model');
      git('checkout', '--', file);
      expect(onLinux(CLK).stdout).toContain(`Ran ${TESTS} tests: passed: ${PASSING}`);
    });

    test('after a header, a Makefile and a Kconfig file are replaced by older ones', () => {
      const suites = () => onLinux([...CLK, '--list_suites']);
      editAndAge('drivers/clk/clk-fractional-divider.h', (text) => `${text}#error edited\n`);
      expect(suites().stderr).toContain('#error edited');
      tree.undoEdits();
      expect(suites().stdout).toContain('clk-gate');
      editAndAge('drivers/clk/Makefile', (text) => text.replace('clk-gate_test.o', ''));
      expect(suites()).toMatchObject({ status: 0, stdout: expect.not.stringContaining('clk-gate') });
      editAndAge('drivers/clk/Kconfig', (text) => text.replace('config CLK_FD_KUNIT_TEST', 'config RENAMED'));
      expect(suites().stderr).toContain('came out without CONFIG_CLK_FD_KUNIT_TEST=y');
    });
  });

  test("their coverage is gcov's own figure, and is gated", () => {
    const cwd = scratch();
    const flags = ['--coverage_include=drivers/clk/clk.c', '--coverage_dir=out', '--coverage_min=70'];
    const { status, stdout, stderr } = onLinux([...CLK, ...flags], cwd);
    expect(stdout).toContain(`passed: ${PASSING}`);
    expect(stderr).toMatch(/coverage of lines is (5[5-9]|6[0-4])[.\d]*%, below the 70%/);
    expect(status).toBe(1);

    // The same kernel, booted and read with nothing of ours in between.
    const objects = join(/ in (\/\S+)/.exec(stderr)[1], 'objects');
    const boot = `setsid -w ${objects}/linux mem=1G console=tty kunit.enable=1 kunit_shutdown=halt uml_dir=. >console 2>&1`;
    execFileSync('sh', ['-c', `${boot} || true`], { cwd, env: { ...process.env, GCOV_PREFIX: cwd } });
    copyFileSync(join(objects, 'drivers/clk/clk.gcno'), join(cwd, objects, 'drivers/clk/clk.gcno'));
    const said = String(execFileSync('gcov', ['-n', join(cwd, objects, 'drivers/clk/clk.gcno')]));
    const [, percent, total] = /clk\/clk\.c'\nLines executed:([\d.]+)% of (\d+)/.exec(said);
    const [, found, hit] = /LF:(\d+)\nLH:(\d+)/.exec(readFileSync(join(cwd, 'out/lcov.info'), 'utf8'));
    expect([found, ((100 * hit) / found).toFixed(2)]).toEqual([total, percent]);
  });
});

describe.each([
  ['um', true],
  ['i386', false],
])('C files from anywhere, on --arch=%s', (arch, isWide) => {
  const read = (name) => readFileSync(fixture(name), 'utf8');
  const source = read('rough_test.c');
  // The same place each time, so that the kernel is built once for all these tests.
  const cwd = join(BUILD_DIR, 'project');
  beforeEach(() => {
    const write = (name, text) => writeWhole(join(cwd, 'my tests', name), text);
    write('rough_test.c', `\uFEFF${source.replaceAll('\n', '\r\n')}`);
    for (const name of ['rough.h', 'overflow_test.c']) write(name, read(name));
    write('wraps_test.c', kunit(['export', fixture('wraps.clk')]).stdout);
  });
  const run = (...args) => onLinux(['run', 'my tests', `--arch=${arch}`, ...(isWide ? [] : LEAN), ...args], cwd);

  test(`an overflow of a long ${isWide ? 'stays hidden' : 'shows'}, in C and in an exported scenario`, () => {
    const { status, stdout } = run('overflow', '*wraps*');
    const verdict = isWide ? 'PASSED' : 'FAILED';
    expect(verdictsIn(stdout).filter((line) => /_(in|above|a)_/.test(line))).toEqual([
      `${verdict} product_in_a_long`,
      `${verdict} rate_above_4_ghz`,
      'PASSED product_in_64_bits',
      expect.stringMatching(`^${verdict} .*through_a_fast_stage`),
    ]);
    expect(stdout).toContain(isWide ? '(x86_64)' : '(i386)');
    expect(status).toBe(isWide ? 0 : 1);
  });

  test('a crash or a hang names its case and its lines, and the rest still run', () => {
    const { status, stdout } = run('--filter=module=rough_test', '--timeout=5');
    expect(verdictsIn(stdout)).toEqual([
      'FAILED fails',
      'CRASHED reads_null',
      'CRASHED divides_by_zero',
      'CRASHED overflows_its_stack',
      'CRASHED spins',
      'CRASHED waits',
      `PASSED param-${isSince(6, 18) ? 1 : 0}`,
      'CRASHED (parameter 2)',
      'CRASHED panics_on_two',
      'PASSED passes',
      'CRASHED rough',
      'FAILED refuses',
      'CRASHED crashes',
      'PASSED passes',
      'PASSED calm',
    ]);
    const place = (mark) =>
      `my tests/rough_test.c:${source.split('\n').findIndex((line) => line.endsWith(`/* ${mark} */`)) + 1}`;
    expect(stdout).toContain(`${place('fails')}\n`);
    expect(stdout).toMatch(/the stack has overflowed\n.*\n.*Stack:\n.* at descend /);
    expect(
      [...stdout.matchAll(/ at (?!descend)(\w+) \(.*(my tests\/.*)\)/g)].map(([, name, at]) => `${name} ${at}`),
    ).toEqual(
      [
        ['read_nowhere', 'reads'],
        ['reads_null', 'calls'],
        ['divides_by_zero', 'divides'],
        ['overflows_its_stack', 'recurses'],
        ['spins', 'spins'],
        ['waits', 'waits'],
        ['panics_on_two', 'panics'],
        ['read_nowhere', 'reads'],
        ['crash', 'starts'],
      ].map(([name, mark]) => `${name} ${place(mark)}`),
    );
    expect(status).toBe(1);
  });

  test('what ran before a crash counts towards coverage', () => {
    const flags = ['--coverage_include=my tests/rough_test.c', '--coverage_dir=out'];
    expect(run('rough.fails', 'rough.reads_null', 'rough.passes', ...flags).status).toBe(1);
    const report = readFileSync(join(cwd, 'out/lcov.info'), 'utf8');
    expect(report.match(/(?<=FNDA:)\d+,(fails|passes|spins)$/gm)).toEqual(['1,passes', '1,fails', '0,spins']);
  });
});

// The C suites in fixtures/model state what the model's own tests state. Here the kernel must bear them out.
describe('the model', () => {
  const FOLDER = fixture('model');
  const FILES = ['clocks', 'devices', 'dividers', 'formats', 'runtime-pm', 'warnings'].map(
    (name) => `${FOLDER}/${name}.c`,
  );

  /** The model is of 6.12. In later releases `devm_clk_put()` stops this clock, and runtime PM gives some other results. */
  const CHANGED = isSince(6, 18)
    ? [
        'put_leaves_a_with_rate_clock_running',
        ...[6, 7, 19, 49, 53].map((number) => `script ${number}`),
        'a_script_leaves_its_journal',
      ]
    : [];

  /** Every run names all the files, so that the kernel is linked once. */
  function runSuites(...globs: string[]) {
    const blob = join(scratch(), 'board.dtb');
    expect(kunit(['dt', 'compile', `${FOLDER}/board.dts`, '-o', blob]).status).toBe(0);
    const boot = [`--kernel_args=dtb=${blob}`, '--kernel_args=fw_devlink=off'];
    return onLinux(['run', ...FILES, ...globs, ...boot, '--raw_output']);
  }

  test('the kernel does what the model does with devices, runtime PM, clocks and formats', () => {
    const suites = ['clocks', 'devices', 'devices-init', 'dividers', 'formats', 'runtime-pm'].map(
      (name) => `model-${name}`,
    );
    const { status, stdout, stderr } = runSuites(...suites);
    const ran = [...stdout.matchAll(/^(?:not )?ok \d+ (\S+)$/gm)].map(([, name]) => name);
    expect(ran.sort(), stdout + stderr).toEqual(suites);
    expect(stdout.match(/(?<=^ +not ok \d+ ).*/gm) ?? [], stdout).toEqual(CHANGED);
    expect(stdout).not.toContain('# SKIP');
    expect(status).toBe(CHANGED.length > 0 ? 1 : 0);
  });

  test('a warning in a test that passes is shown, and --fail_on_warn fails it', () => {
    const [shown, failed] = [[], ['--fail_on_warn']].map((flags) => runSuites('model-warnings', ...flags));
    expect([shown.status, shown.stdout]).toEqual([
      0,
      expect.stringMatching(/a kernel WARNING.*: \S*clk-devres\.c:\d+/),
    ]);
    expect([failed.status, failed.stderr]).toEqual([1, expect.stringContaining('failed: 3')]);
  });

  test('the kernel warns as often as the model does', () => {
    const { stdout, stderr } = runSuites('model-warnings');
    const cases = [...stdout.matchAll(/(.*?)^ +(?:not )?ok \d+ \w+_warns_(\d)/gms)];
    expect(cases, stdout + stderr).toHaveLength(3);
    for (const [, log, count] of cases) expect(log.split(/WARNING: .*CPU/).length - 1, log).toBe(Number(count));
    expect(stdout).not.toMatch(/(EXPECTATION|ASSERTION) FAILED/);
  });
});

test("five subsystems get kunit.py's configuration, listing and verdicts", () => {
  const subsystems = ['drivers/clk', 'lib/kunit', 'fs/fat', 'drivers/base/test', 'drivers/input/tests'];
  const flags = [...subsystems.map((folder) => `--kunitconfig=${folder}`), ...NO_PCI];
  const theirs = scratch();
  const kunitPy = (...args) =>
    String(
      execFileSync('python3', ['-B', join(LINUX, 'tools/testing/kunit/kunit.py'), ...args, `--build_dir=${theirs}`], {
        stdio: 'pipe',
      }),
    );
  const { status, stdout, stderr } = onLinux(['run', ...flags, '--json']);
  expect(status, stderr).toBe(0);
  const ours = verdictsOf(stdout);
  const [, config] = /^Configured (.*)/m.exec(onLinux(['config', ...flags]).stdout);
  kunitPy('config', ...flags);
  expect(readFileSync(config, 'utf8')).toBe(readFileSync(join(theirs, '.config'), 'utf8'));

  // With one configuration, a second build would show nothing more.
  symlinkSync(join(dirname(config), 'linux'), join(theirs, 'linux'));
  const theirVerdicts = (...args) => {
    kunitPy('exec', ...args, `--json=${theirs}/out.json`);
    return verdictsOf(readFileSync(join(theirs, 'out.json'), 'utf8'));
  };
  expect(ours.length).toBeGreaterThan(200);
  expect(ours).toEqual(theirVerdicts());
  for (const args of [
    ['--filter=speed>slow', '--filter_action=skip', 'example*'],
    ['--filter=is_init=true'],
    ['*fat*.*time*'],
  ])
    expect(verdictsOf(onLinux(['exec', ...args, '--json']).stdout), args.join(' ')).toEqual(theirVerdicts(...args));
  const listed = kunitPy('exec', '--list_tests').match(/^[^\s.]+\.[^\s.]+$/gm);
  expect(onLinux(['exec', '--list_tests']).stdout.match(/^[^\s.]+\.[^\s.]+$/gm)).toEqual(listed);
});
