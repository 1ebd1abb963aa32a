import { existsSync, lstatSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { kunit, startKunit } from '../../testing/front-door.ts';
import { CAN_RUN_FAKES, fakeLinux } from '../suites/fixtures/fake-linux.ts';

const LINGER = 'sleep 600 & echo $$ $! > "$FAKE/pids"; wait';

/** A fake tree, with ways to run on it that leave its name to the last `--kernel`. */
function bench(more = {}) {
  const fake = fakeLinux(undefined, more);
  const { top, read } = fake;
  const options = (env) => ({
    cwd: top,
    env: { FAKE: top, SUITES: 'demo:sound', PATH: `${top}/bin:${process.env.PATH}`, KBUILD_OUTPUT: '', ...env },
  });
  const words = (args) => ['run', '--kernel', 'linux', ...args];
  return {
    ...fake,
    run: (args = [], env = {}) => kunit(words(args), options(env)),
    start: (env = {}, args = []) => startKunit(words(args), options(env)),
    pids: () => vi.waitFor(() => /(\d+) (\d+)/.exec(read('pids')).slice(1), { timeout: 60_000 }),
  };
}

/** Its case `hangs` says which processes it has. */
function hangingBench() {
  const script = readFileSync(new URL('../suites/fixtures/kernel.sh', import.meta.url), 'utf8');
  const kernel = script.replace('hangs) sleep 600 & wait', () => `hangs) trap '' TERM; ${LINGER}`);
  expect(kernel).not.toBe(script);
  return bench({ 'kernel.sh': kernel });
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

describe.skipIf(!CAN_RUN_FAKES)('kunit run --kernel', () => {
  test('reports as usual, with its progress on standard error', () => {
    const { status, stdout, stderr } = bench().run();
    expect(stdout).toMatch(/\[PASSED] sound\n.*Engine: Linux .*, built from .*linux\n.*Ran 1 tests: passed: 1\n/s);
    expect(stderr).toMatch(/building .*linux as user-mode Linux.*\n.*built in/);
    expect(status).toBe(0);
  });

  test.each([
    ['SIGINT', 'the build', { FAKE_MEANWHILE: LINGER }, 130],
    ['SIGINT', 'a case', { SUITES: 'demo:hangs' }, 130],
    ['SIGKILL', 'a case', { SUITES: 'demo:hangs' }, null],
  ])('leaves no process after %s during %s', async (signal, _, env, code) => {
    const { start, pids } = hangingBench();
    const { child, ended } = start(env);
    const started = await pids();
    expect(started.filter(isRunning)).toHaveLength(2);
    child.kill(signal);
    expect(await ended).toBe(code);
    await allEnd(started);
  });

  test("removes what a killed run has left, and never a living one's", async () => {
    const { top, start, pids } = hangingBench();
    const runs = () => readdirSync(join(top, '.kunit')).filter((name) => name.startsWith('kernel-run-'));
    const { child, ended } = start({ SUITES: 'demo:hangs' });
    const started = await pids();
    const own = runs();
    expect(await start().ended).toBe(0);
    expect(runs()).toEqual(own);
    child.kill('SIGKILL');
    await Promise.all([ended, allEnd(started)]);
    expect(runs().length).toBeGreaterThan(0);
    expect(await start().ended).toBe(0);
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
    const { top, run } = bench({
      ...Object.fromEntries(built.map((path) => [`linux/${path}`, ''])),
      'linux/lib/.gitignore': '/table.h\n',
    });
    const before = snapshot(join(top, 'linux'));
    expect(run().status).toBe(0);
    expect(snapshot(join(top, 'linux'))).toEqual(before);
    const build = readdirSync(join(top, '.kunit')).find((name) => name.startsWith('kernel-suites-'));
    expect(built.filter((path) => existsSync(join(top, '.kunit', build, 'source', path)))).toEqual(['init/main.c']);
  });

  test('two runs in one build folder each get their own kernel', async () => {
    const diff = '--- a/include/demo.h\n+++ b/include/demo.h\n@@ -1 +1 @@\n-header\n+BROKEN\n';
    const { start } = bench({ 'p.diff': diff });
    const slow = { FAKE_MEANWHILE: 'sleep 0.5' };
    const runs = [start(slow), start(slow, ['--patch=p.diff'])];
    expect(await Promise.all(runs.map(({ ended }) => ended))).toEqual([0, 1]);
  });

  test('passes on the number of jobs', () => {
    const { run, read } = bench();
    expect(run(['--jobs=3', '--make_options=W=1']).status).toBe(0);
    expect(read('make-calls')).toMatch(/ARCH=um -j3 .*W=1 .*linux/);
  });

  test.each([
    [
      'a failed build',
      [],
      { FAKE_MEANWHILE: 'echo "lib/demo.c:7:1: error: stray @"; false' },
      /failed to build.*build.log\n +lib\/demo.c:7:1: error: stray/,
    ],
    ['a make option that moves the build', ['--make_options=O=linux'], {}, /cannot set O/],
    ['a missing compiler', ['--make_options=LLVM=-0'], {}, /without clang-0, ld.lld-0: not found/],
    ['the tree as the build folder', ['--build_dir', 'linux'], {}, /one of the kernel tree's own/],
    ['a build folder that make cannot take', ['--build_dir', 'a b'], {}, /with " " in its path/],
    ['a folder that is no tree', ['--kernel', 'bin'], {}, /bin: it is not the top of a Linux source tree/],
    ['a file as the tree', ['--kernel', 'kernel.sh'], {}, /kernel.sh: it is a file/],
    ['a tree that is not there', ['--kernel', 'nowhere'], {}, /nowhere: cannot read it: no such file/],
  ])('refuses %s', (_, args, env, message) => {
    const { top, run } = bench();
    const before = snapshot(join(top, 'linux'));
    expect(run(args, env)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
    expect(snapshot(join(top, 'linux'))).toEqual(before);
  });

  test('takes a tree with a space in its path', () => {
    const { top, run } = bench();
    renameSync(join(top, 'linux'), join(top, 'my linux'));
    expect(run(['--kernel', 'my linux']).status).toBe(0);
  });

  test('names every missing tool', () => {
    const { top, run } = bench();
    rmSync(join(top, 'bin/flex'));
    const { status, stderr } = run([], { PATH: join(top, 'bin') });
    expect(stderr).toContain('cannot build the kernel without flex, bash, flock');
    expect(status).toBe(2);
  });
});
