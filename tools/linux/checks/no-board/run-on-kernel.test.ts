import {
  chmodSync,
  existsSync,
  lstatSync,
  readdirSync,
  readFileSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { kunit, scratch, startKunit } from '../../../testing/front-door.ts';

const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));
const TREE = [
  'Kbuild',
  'Makefile',
  'arch/um/Makefile',
  'include/kunit/clk.h',
  'drivers/clk/Makefile',
  'drivers/clk/clk.c',
];
const TOOLS = ['make', 'gcc', 'ld', 'flex', 'bison', 'bc'];
const OSC = '  clock osc fixed-rate rate=1000\n';
const holds = (head) => `case ${head}\n${OSC}  expect osc rate=1000\n`;
const failsOnModel = (head) => `case ${head}\n${OSC}  expect osc rate=5\n`;
const oopses = (head, result) =>
  `case ${head}\n${OSC}  clock div divider parents=osc width=4 mode=ROUND_CLOSEST\n  clk_round_rate div 4000 => ${result}\n`;

/** A folder with bug.clk, a fake tree and fake tools. The fake kernel goes by each case's name. */
function bench(scenario, more = {}) {
  const cwd = scratch({
    'bug.clk': scenario,
    'kernel.sh': fixture('kernel.sh'),
    ...Object.fromEntries(TREE.map((path) => [`my linux/${path}`, `# ${path}\n`])),
    ...Object.fromEntries(TOOLS.map((tool) => [`bin/${tool}`, fixture('make.sh')])),
    ...more,
  });
  for (const tool of TOOLS) chmodSync(join(cwd, 'bin', tool), 0o755);
  const options = (env) => ({ cwd, env: { FAKE: cwd, PATH: `${cwd}/bin:${process.env.PATH}`, ...env } });
  const words = (args, file = 'bug.clk') => ['run', file, '--kernel', 'my linux', ...args];
  const read = (path) => readFileSync(join(cwd, path), 'utf8');
  return {
    cwd,
    read,
    run: (args = [], env = {}) => kunit(words(args), options(env)),
    start: (env = {}, file?) => startKunit(words([], file), options(env)),
    mirror: () =>
      join(
        cwd,
        '.kunit',
        readdirSync(join(cwd, '.kunit')).find((name) => /^kernel-scenarios-/.test(name)),
        'source',
      ),
    pids: () => vi.waitFor(() => /(\d+) (\d+)/.exec(read('pids')).slice(1), { timeout: 60_000 }),
  };
}

function isRunning(pid) {
  return existsSync(`/proc/${pid}`) && !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
}

const allEnd = (pids) => vi.waitFor(() => expect(pids.filter(isRunning)).toEqual([]), { timeout: 20_000 });

function snapshot(folder) {
  return ['.', ...readdirSync(folder, { recursive: true })].map((path) => {
    const { mtimeMs, ctimeMs, size } = lstatSync(join(folder, path));
    return { path, mtimeMs, ctimeMs, size };
  });
}

describe.skipIf(process.platform !== 'linux' || process.arch !== 'x64')('kunit run --kernel', () => {
  test('reports as usual, with its progress on standard error', () => {
    const { status, stdout, stderr } = bench(holds('first') + holds('second-one')).run();
    expect(stdout).toMatch(
      /\[PASSED] first\n.*\[PASSED] second-one\n.*\[PASSED] bug.*\n.*\n.*Engine: Linux .*, built from .*my linux\n.*Ran 2 tests: passed: 2\n/,
    );
    expect(stderr).toMatch(/building .*my linux as user-mode Linux.*\n.*built in.*\n.*agree on the 2 cases/);
    expect(status).toBe(0);
  });

  test("gives the kernel's verdicts, and points out each disagreement", () => {
    const scenario = [holds('fails'), failsOnModel('passes'), holds('differs'), failsOnModel('fails_on_both')];
    const { status, stdout, stderr } = bench(scenario.join('')).run();
    expect(stdout).toMatch(
      /# fails: EXPECTATION FAILED at bug.clk:3\n.*Step \(line 2\): clock osc.*\n.*Expected clk_hw/,
    );
    expect(stdout).toContain('model and kernel disagree: the model passes, and the kernel fails line 3');
    expect(stdout).toContain('model and kernel disagree: the kernel passes, and the model fails line 6');
    expect(stdout).toMatch(/disagree: at bug.clk:8 the kernel does not do what the model does\n(.*\n)+.*== 7/);
    expect(stdout).toContain('Ran 4 tests: passed: 2, failed: 2');
    expect(stdout).not.toContain('kunit-ts: step');
    expect(stderr).toContain('disagree on 4 of 4 cases');
    expect(status).toBe(1);
  });

  test('judges crashes and known faults, and goes on after each', () => {
    const { status, stdout, stderr } = bench(
      [
        holds('crashes_unasked'),
        oopses('crashes_as_stated', 'oops'),
        oopses('crashes_as_known xfail divides by zero', '1000'),
        failsOnModel('mended xfail used to fail'),
        holds('never_boots'),
        holds('last'),
      ].join(''),
    ).run();
    expect(stdout.match(/(?<=\[)[A-Z]+] \w+/g).slice(0, 6)).toEqual([
      'CRASHED] crashes_unasked',
      'PASSED] crashes_as_stated',
      'SKIPPED] crashes_as_known',
      'FAILED] mended',
      'CRASHED] never_boots',
      'PASSED] last',
    ]);
    expect(stdout).toMatch(/Kernel panic(.*\n)+.*The kernel crashed in this step: clock osc/);
    expect(stdout).toMatch(/Operation not permitted(.*\n)+.*The kernel ended before it ran the case/);
    expect(stderr).toContain('disagree on 2 of 5 cases that ran:\n  bug.crashes_unasked\n  bug.mended\n');
    expect(status).toBe(1);
  });

  test('ends a kernel that hangs, and goes on', async () => {
    const { run, pids } = bench(holds('hangs xfail no excuse') + holds('next'));
    const { status, stdout } = run(['--timeout', '3']);
    expect(stdout).toMatch(/timed out after 3 s in this step.*\[CRASHED] hangs.*\[PASSED] next/s);
    expect(status).toBe(1);
    await allEnd(await pids());
  });

  test.each([
    ['SIGINT', 'the build', { FAKE_BUILD: 'hangs' }, 130],
    ['SIGINT', 'a case', {}, 130],
    ['SIGKILL', 'a case', {}, null],
  ])('leaves no process after %s during %s', async (signal, _, env, code) => {
    const { start, pids } = bench(holds('hangs'));
    const { child, ended } = start(env);
    const started = await pids();
    expect(started.filter(isRunning)).toHaveLength(2);
    child.kill(signal);
    expect(await ended).toBe(code);
    await allEnd(started);
  });

  test("removes what a killed run has left, and never a living one's", async () => {
    const { cwd, start, pids } = bench(holds('hangs'), { 'other.clk': holds('passes') });
    const runs = () => readdirSync(join(cwd, '.kunit')).filter((name) => name.startsWith('kernel-run-'));
    const { child, ended } = start();
    const started = await pids();
    const own = runs();
    expect(await start({}, 'other.clk').ended).toBe(0);
    expect(runs()).toEqual(own);
    child.kill('SIGKILL');
    await Promise.all([ended, allEnd(started)]);
    expect(runs()).toHaveLength(2);
    expect(await start({}, 'other.clk').ended).toBe(0);
    expect(runs()).toEqual([]);
  });

  test('leaves the tree as it was, and hides a build that is in it', () => {
    const built = [
      '.config',
      'include/config/auto.conf',
      'init/main.c',
      'init/main.o',
      'init/.main.o.cmd',
      'lib/table.h',
    ];
    const files = {
      ...Object.fromEntries(built.map((path) => [`my linux/${path}`, ''])),
      'my linux/lib/.gitignore': '/table.h\n',
    };
    const { cwd, run, mirror } = bench(holds('a'), files);
    const before = snapshot(join(cwd, 'my linux'));
    expect(run().status).toBe(0);
    expect(snapshot(join(cwd, 'my linux'))).toEqual(before);
    expect(built.filter((path) => existsSync(join(mirror(), path)))).toEqual(['init/main.c']);
  });

  test('reuses the build, but never a stale copy of the clk sources', () => {
    const { cwd, run, mirror } = bench(holds('a'));
    expect(run().stderr).toContain('compiling 1 file\n');
    expect(run().stderr).not.toContain('building');
    const core = join(cwd, 'my linux/drivers/clk/clk.c');
    writeFileSync(core, 'mended\n');
    utimesSync(core, 1, 1);
    expect(run().stderr).toContain('building');
    expect(readFileSync(join(mirror(), 'drivers/clk/clk.c'), 'utf8')).toMatch(/^mended\n.*clk_probe_step/s);
  });

  test('two runs in one build folder each get their own kernel', async () => {
    const { start } = bench(holds('mine'), { 'other.clk': holds('theirs') });
    const runs = [start({ FAKE_BUILD: 'slow' }), start({ FAKE_BUILD: 'slow' }, 'other.clk')];
    expect(await Promise.all(runs.map(({ ended }) => ended))).toEqual([0, 0]);
    expect(runs.map(({ output }) => /PASSED] (\w+)/.exec(output.stdout)[1])).toEqual(['mine', 'theirs']);
  });

  test('passes on the filter and the flags for make, Kconfig and the kernel', () => {
    const { run, read, mirror } = bench(holds('this') + holds('that'));
    const flags = ['--jobs=3', '--make_options=W=1', '--kconfig_add=CONFIG_KASAN=y', '--kernel_args=clk_ignore_unused'];
    expect(run(['bug.this', ...flags]).stdout).toContain('Ran 1 tests: passed: 1');
    expect(read('make-calls')).toContain('ARCH=um -j3 W=1 linux');
    expect(readFileSync(join(mirror(), '../objects/.config'), 'utf8')).toContain('CONFIG_KASAN=y');
    expect(read('boots')).toContain('clk_ignore_unused kunit.filter_glob=clk_scenario0.clk_test_this ');
  });

  test.each([
    [
      'a failed build',
      [],
      { FAKE_BUILD: 'fails' },
      /failed to build.*build.log\n +drivers\/clk\/clk.c:7:1: error: stray/,
    ],
    ['an option that is dropped', ['--kconfig_add=CONFIG_NO_SUCH=y'], {}, /came out without CONFIG_NO_SUCH=y/],
    ['an option that the checks need', ['--kconfig_add=CONFIG_KUNIT=n'], {}, /came out without CONFIG_KUNIT=y/],
    ['a make option that moves the build', ['--make_options=O=my linux'], {}, /cannot set O/],
    ['a missing compiler', ['--make_options=LLVM=-0'], {}, /without clang-0, ld.lld-0: not found/],
    ['the tree as the build folder', ['--build_dir', 'my linux'], {}, /one of the kernel tree's own/],
    ['a build folder that make cannot take', ['--build_dir', 'a b'], {}, /with " " in its path/],
    ['a folder that is no tree', ['--kernel', 'bin'], {}, /bin: it is not the top of a Linux source tree/],
    ['a file as the tree', ['--kernel', 'bug.clk'], {}, /bug.clk: it is a file/],
    ['a tree that is not there', ['--kernel', 'nowhere'], {}, /nowhere: cannot read it: no such file/],
  ])('refuses %s', (_, args, env, message) => {
    const { cwd, run } = bench(holds('a'));
    const before = snapshot(join(cwd, 'my linux'));
    expect(run(args, env)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
    expect(snapshot(join(cwd, 'my linux'))).toEqual(before);
  });

  test('names every missing tool', () => {
    const { cwd, run } = bench(holds('a'));
    rmSync(join(cwd, 'bin/flex'));
    const { status, stderr } = run([], { PATH: join(cwd, 'bin') });
    expect(stderr).toContain('cannot build the kernel without flex, bash, flock');
    expect(status).toBe(2);
  });
});
