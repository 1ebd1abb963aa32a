import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { EMULATOR, hostRefuses32Bits } from '../build/emulator.ts';
import { CAN_RUN_FAKES, fakeLinux, verdictsIn } from './fixtures/fake-linux.ts';

describe.skipIf(!CAN_RUN_FAKES)('C suites on --kernel', () => {
  test('go on after a crash or a hang, wherever it comes', () => {
    const { command } = fakeLinux('one:a,crashes,hangs,b dies_in_init:c,d dies_in_exit:e last:f');
    const { status, stdout } = command(['run', '--timeout=3']);
    expect(verdictsIn(stdout)).toEqual([
      'PASSED a',
      'CRASHED crashes',
      'CRASHED hangs',
      'PASSED b',
      'CRASHED one',
      'CRASHED dies_in_init',
      'PASSED e',
      'CRASHED dies_in_exit',
      'PASSED f',
      'PASSED last',
    ]);
    expect(stdout).toMatch(/not syncing: in a case\n.*The kernel crashed in one.crashes/);
    expect(stdout).toContain('The kernel timed out after 3 s in one.hangs');
    expect(status).toBe(1);
  });

  test('fail if the kernel crashes after the last of them', () => {
    const { status, stdout } = fakeLinux().command(['run'], { DIES_AT_HALT: '1' });
    expect(stdout).toContain('The kernel crashed after its tests');
    expect(status).toBe(1);
  });

  test('pass if the program lingers once the kernel has halted', () => {
    expect(fakeLinux().command(['run', '--timeout=20'], { STICKS_AFTER_HALT: '1' }).status).toBe(0);
  });

  test('count once, as skipped, if they have no case', () => {
    const { status, stdout } = fakeLinux('none: one:a').command(['run']);
    expect(stdout).toContain('Ran 2 tests: passed: 1, skipped: 1\n');
    expect(status).toBe(0);
  });

  test('have the time limit for each case, not for all', () => {
    expect(fakeLinux('one:slow1,slow2,slow3,slow4').command(['run', '--timeout=3']).status).toBe(0);
  });

  test('are chosen by globs and shards, in one boot', () => {
    const { command, read } = fakeLinux('one:a,b,c two:a,b three:a');
    expect(command(['run', '*.a', 'one.b', '--list_tests']).stdout).toBe('one.a\none.b\ntwo.a\nthree.a\n');
    expect(verdictsIn(command(['run', '*.a', 'one.b', '--shard=2/2']).stdout).join()).toBe(
      'PASSED a,PASSED two,PASSED a,PASSED three',
    );
    expect(read('boots').match(/kunit_ts\.\S+/g)).toEqual(['kunit_ts.list', 'kunit_ts.run=3,5']);
  });

  test('take more boots when the choice is too long for one command line', () => {
    const names = Array.from({ length: 240 }, (_, index) => (index % 2 ? `odd${index}` : `even${index}`));
    const { command, read } = fakeLinux(`one:${names}`);
    expect(command(['run', '*.odd*']).stdout).toContain('Ran 120 tests: passed: 120');
    expect(read('boots').match(/kunit_ts\.run/g)).toHaveLength(2);
  });

  test.each([
    ['suite', 2],
    ['test', 3],
  ])('get a boot for each %s with --run_isolated, and the same report', (unit, boots) => {
    const { command, read } = fakeLinux('one:fails,a two:b');
    const { stdout } = command(['run', `--run_isolated=${unit}`]);
    expect(verdictsIn(stdout)).toEqual(['FAILED fails', 'PASSED a', 'FAILED one', 'PASSED b', 'PASSED two']);
    expect(read('boots').match(/kunit_ts\.run/g)).toHaveLength(boots);
  });

  test("are held against the model's of the same name", () => {
    const { stderr } = fakeLinux('clk-test:clk_test_get_rate,clk_test_set_get_rate,brand_new other:a').command(['run']);
    expect(stderr).toContain(
      'disagree on 1 of the 2 cases that both have:\n  clk-test.clk_test_get_rate: failed on the kernel, passed on the model\n',
    );
    expect(stderr).toMatch(/the model lacks these cases of its suites:\n {2}clk-test.brand_new\n$/);
  });

  test("are not said to differ from the model's for having fewer parameters", () => {
    const { stderr } = fakeLinux('clk_register_clk_parent_data_of:clk_register_clk_parent_data_of_test').command([
      'run',
    ]);
    expect(stderr).toMatch(/model and kernel agree on the 1 case that both have\n$/);
  });

  test.each([
    [[], {}, ['USUAL=y', 'DEFAULT=y']],
    [[], { '.kunit/.kunitconfig': 'CONFIG_MINE=y\n' }, ['USUAL=y', 'MINE=y']],
    [['--kunitconfig=lib', '--alltests'], {}, ['ALL=y', 'DEMO=y']],
    [['--kunitconfig=lib', '--kunitconfig=x', '--kconfig_add=CONFIG_DEMO=n'], { x: '\uFEFFCONFIG_X=1\r\n' }, ['X=1']],
  ])("are configured by kunit.py's rules: %j %j", (flags, files, options) => {
    const { command, read, top } = fakeLinux(undefined, files);
    const [, config] = /^Configured (.*)/m.exec(command(['config', ...flags]).stdout);
    expect(read(config.replace(top, '')).match(/(?<=^CONFIG_).*/gm)).toEqual(['64BIT=y', 'KUNIT=y', ...options]);
    expect(read('make-calls')).not.toMatch(/ linux$/m);
  });

  test('are built by build, and run by exec as they were configured', () => {
    const { command, read } = fakeLinux();
    expect(command(['exec'])).toMatchObject({ status: 2, stderr: expect.stringContaining('has not been configured') });
    expect(command(['build', '--kunitconfig=lib']).stdout).toContain('Built. Suites: 1, cases: 1');
    const calls = read('make-calls');
    expect(command(['exec']).status).toBe(0);
    expect(read('make-calls')).toBe(calls);
  });

  test('pass on their flags to make and the kernel', () => {
    const { command, read, top } = fakeLinux();
    const flags = ['--make_options=KCFLAGS=-DX', '--kernel_args=dtb=my.dtb', '--raw_output=all'];
    const { stdout } = command(['run', ...flags], { KBUILD_OUTPUT: join(top, 'out') });
    expect(read('make-calls')).toMatch(/ARCH=um .*KCFLAGS=-fno-omit-frame-pointer .* -DX linux/);
    expect(read('boots')).toContain(` dtb=${top}/my.dtb `);
    expect(stdout).toMatch(/Linux version 6.*ok 1 sound.*System halted/s);
    expect(['out/.kunit', '.kunit'].map((path) => existsSync(join(top, path)))).toEqual([true, false]);
  });

  test('are built for 32 bits, or refused before the build on a machine that could not run them', () => {
    const cannotRun = hostRefuses32Bits() && spawnSync(EMULATOR, ['--version']).status !== 0;
    const { command, read } = fakeLinux();
    const { status, stderr } = command(['run', '--arch=i386']);
    expect({ status, stderr, made: read('make-calls') }).toEqual(
      cannotRun
        ? { status: 2, stderr: expect.stringContaining('does not execute 32-bit programs'), made: '' }
        : { status: 0, stderr: expect.any(String), made: expect.stringMatching(/ARCH=um SUBARCH=i386 .* linux/) },
    );
  });

  test('are built with a patch that the tree never sees, and say so', () => {
    const diff = '--- a/include/demo.h\n+++ b/include/demo.h\n@@ -1 +1 @@\n-header\n+BROKEN\n';
    const { command, read } = fakeLinux(undefined, { 'fix.diff': diff });
    expect(command(['run', '--patch=fix.diff'])).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('Linux 6+patch:fix.diff'),
    });
    expect(read('linux/include/demo.h')).toBe('header\n');
    expect(command(['run']).status).toBe(0);
  });

  test('say that user-mode Linux runs in place of another architecture', () => {
    const { status, stderr } = fakeLinux().command(['run', '--arch=arm64']);
    expect(stderr).toContain('--arch=arm64 is not emulated: 64-bit x86 user-mode Linux runs in its place');
    expect(status).toBe(0);
  });

  test.each([
    [['--kconfig_add=CONFIG_NO_SUCH=y'], /\.config: .* came out without CONFIG_NO_SUCH=y/],
    [
      ['--kunitconfig=lib', '--kunitconfig=off'],
      /off:1: CONFIG_DEMO=n conflicts with CONFIG_DEMO=y at .*lib\/.kunitconfig:2/,
    ],
    [['--kunitconfig=include'], /include: this folder has no .kunitconfig/],
    [['--kunitconfig=nowhere'], /no file or folder "nowhere"/],
    [['plain.c'], /plain.c: it registers no KUnit suite/],
    [['unbuilt.c'], /unbuilt.c: none of its suites is in the kernel/],
    [['--registers=off'], /are for boards/],
    [['--explain'], /--explain needs the model/],
    [['--coverage_include=nothing'], /"nothing" matches no C file/],
  ])('refuse %j', (flags, message) => {
    const files = {
      off: 'CONFIG_DEMO=n\n',
      'plain.c': '/* kunit_test_suite(none); */\n',
      'unbuilt.c': '#ifdef CONFIG_OFF\nkunit_test_suite(none);\n#endif\n',
    };
    const { status, stderr } = fakeLinux(undefined, files).command(['run', ...flags]);
    expect(stderr).toMatch(message);
    expect(status).toBe(2);
  });
});
