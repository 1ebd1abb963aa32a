import {
  appendFileSync,
  mkdirSync,
  readdirSync,
  renameSync,
  statSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { CAN_RUN_FAKES, fakeLinux } from '../suites/fixtures/fake-linux.ts';

function putOld(path, text) {
  writeFileSync(path, text);
  utimesSync(path, 1, 1);
}

describe.skipIf(!CAN_RUN_FAKES)("a kernel's build", () => {
  test('runs no make when nothing has changed but times, or files that it never read', () => {
    const { top, command, read } = fakeLinux();
    expect(command(['run']).status).toBe(0);
    const calls = read('make-calls');
    writeFileSync(join(top, 'linux/include/demo.h'), 'header\n');
    writeFileSync(join(top, 'linux/results.xml'), '');
    expect(command(['run'])).toMatchObject({ status: 0, stderr: '' });
    expect(read('make-calls')).toBe(calls);
  });

  test.each(['include/demo.h', 'lib/demo.c', 'lib/Kconfig', 'lib/Makefile'])(
    'sees %s change to an older file',
    (path) => {
      const { top, command } = fakeLinux();
      expect(command(['run']).status).toBe(0);
      putOld(join(top, 'linux', path), 'BROKEN\n');
      expect(command(['run']).status).toBe(1);
    },
  );

  test('sees a folder change places with an older one', () => {
    const { top, command } = fakeLinux();
    mkdirSync(join(top, 'other'));
    putOld(join(top, 'other/demo.h'), 'BROKEN\n');
    expect(command(['run']).status).toBe(0);
    renameSync(join(top, 'linux/include'), join(top, 'former'));
    renameSync(join(top, 'other'), join(top, 'linux/include'));
    expect(command(['run']).status).toBe(1);
  });

  test.each(['ledger', 'objects/linux', 'objects/lib/demo.o'])('makes an empty %s again', (path) => {
    const { top, command } = fakeLinux();
    command(['run']);
    const folder = readdirSync(join(top, '.kunit')).find((name) => name.startsWith('kernel-suites-'));
    truncateSync(join(top, '.kunit', folder, path));
    expect(command(['run'])).toMatchObject({ status: 0, stderr: expect.stringContaining('building') });
    expect(statSync(join(top, '.kunit', folder, path)).size).toBeGreaterThan(0);
  });

  test('starts afresh with another compiler, and makes again with other flags', () => {
    const { top, command } = fakeLinux();
    command(['run']);
    appendFileSync(join(top, 'bin/gcc'), '\n');
    expect(command(['run']).stderr).toContain('compiling 1 file\n');
    expect(command(['run'], { KCFLAGS: '-DX' }).stderr).toContain('building');
  });

  test('does not trust what it compiled from a file that was saved meanwhile', () => {
    const { top, command } = fakeLinux();
    const header = join(top, 'linux/include/demo.h');
    expect(command(['run'], { FAKE_MEANWHILE: `echo BROKEN > ${header}; touch -d @1 ${header}` }).status).toBe(0);
    expect(command(['run']).status).toBe(1);
  });

  test.each([
    ['a later build', true],
    ['the first build', false],
  ])('does not keep what %s compiled before it failed', (_, hasBuilt) => {
    const { top, command } = fakeLinux();
    const header = join(top, 'linux/include/demo.h');
    if (hasBuilt) command(['run']);
    writeFileSync(header, 'BROKEN\n');
    expect(command(['run'], { FAKE_MEANWHILE: 'false' }).status).toBe(2);
    putOld(header, 'header\n');
    expect(command(['run']).status).toBe(0);
  });

  test("works from the top of the tree, beside kunit.py's build", () => {
    const { top, command, read } = fakeLinux(undefined, { 'linux/.kunit/.config': 'theirs\n' });
    const before = readdirSync(join(top, 'linux'));
    expect(command(['run', '--kunitconfig=lib'], {}, 'linux').status).toBe(0);
    expect(command(['run', '--kunitconfig=lib'], {}, 'linux')).toMatchObject({ status: 0, stderr: '' });
    expect(read('linux/.kunit/.config')).toBe('theirs\n');
    expect(read('linux/Kbuild')).toBe('');
    expect(readdirSync(join(top, 'linux'))).toEqual(before);
  });

  test('is watched through the files that kbuild read', async () => {
    const { top, start } = fakeLinux();
    const { child, output, ended } = start(['run', '--watch']);
    try {
      await vi.waitFor(() => expect(output.stderr).toContain('watching'), { timeout: 60_000 });
      writeFileSync(join(top, 'linux/include/demo.h'), 'BROKEN\n');
      await vi.waitFor(() => expect(output.stdout).toMatch(/PASSED] sound.*FAILED] sound/s), { timeout: 60_000 });
    } finally {
      child.kill('SIGINT');
    }
    expect(await ended).toBe(130);
  });
});
