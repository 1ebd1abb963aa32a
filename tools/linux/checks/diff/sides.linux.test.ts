/** The sides that are no patch to a driver: a git revision, and a change to the framework. */
import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CLEAN_ENV, ROOT, scratch } from '../../../testing/front-door.ts';
import { gitBeside } from '../../../testing/git-beside.ts';
import { BUILD_DIR, BUILDS_EVERY_KERNEL, kunitOnLinux, LINUX } from '../../../testing/linux.ts';
import { LinuxCopy } from '../../../testing/linux-copy.ts';
import { patchOf } from '../../../testing/patch-of.ts';
import { AUX, TINY_BOARDS } from '../../../testing/tiny-boards.ts';

const TH1520 = 'drivers/clk/thead/clk-th1520-ap.c';

test('--against compares the files on disk with a git revision, and writes the test for what they fix', () => {
  const cwd = scratch();
  const { env, commit } = gitBeside(LINUX, cwd);
  const fixed = readFileSync(join(LINUX, TH1520), 'utf8');
  for (const text of [fixed.replace(/("cpu2peri-x2h"[^;]*)CLK_IS_CRITICAL/, '$1 0'), fixed]) commit(TH1520, text);

  expect(kunitOnLinux(['diff', '--against=HEAD~1', '-o', 'fix.clk'], { cwd, env })).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/changes since HEAD~1\nIt changes \S+ap\.c\.[\s\S]*flags: none -> IS_CRITICAL/),
  });
  expect(kunitOnLinux(['run', 'fix.clk', '--against=HEAD~1'], { cwd, env }).status).toBe(1);
  expect(kunitOnLinux(['run', 'fix.clk', '--against=HEAD'], { cwd, env }).status).toBe(0);
  expect(kunitOnLinux(['diff', '--against=HEAD'], { cwd, env })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('It changes no file.'),
  });
});

test('two trees need a board or a driver, and a tree does not differ from itself', () => {
  const cwd = scratch({ 'tiny.dts': TINY_BOARDS[AUX] });
  const diff = (...args) => kunitOnLinux(['diff', `--against=${LINUX}`, ...args], { cwd });
  expect(diff()).toMatchObject({ status: 2, stderr: expect.stringContaining('name a board with --board') });
  expect(diff('drivers/clk/clk-none.c')).toMatchObject({ status: 2, stderr: expect.stringContaining('no such file') });
  expect(diff('--board=tiny.dts')).toMatchObject({ status: 0, stdout: expect.stringContaining('nothing differs') });
});

test.runIf(BUILDS_EVERY_KERNEL)('two trees are compared, with added and removed clocks apart from changed ones', () => {
  const newer = new LinuxCopy(LINUX, join(BUILD_DIR, 'newer'));
  newer.edit(AUX, (text) => text.replace('"aux_spi1"', '"aux_new"').replace('gate, 2,', 'gate, 3,'));
  const { status, stdout } = kunitOnLinux(['diff', `--against=${LINUX}`, '--board=tiny.dts'], {
    cwd: scratch({ 'tiny.dts': TINY_BOARDS[AUX] }),
    tree: newer.path,
  });
  expect(stdout).toMatch(/1 clock added: aux_new\n {2}1 clock removed: aux_spi1\n {2}aux_spi2 \(/);
  expect(status).toBe(1);
});

/** All the recorded cases take minutes, so this is a copy of the package that has only the first of some files'. */
function packageWithFewCases(counts) {
  const files = Object.entries(counts).map(([name, count]) => {
    const path = `suites/conformance/${name}.clk`;
    return [
      path,
      readFileSync(join(ROOT, path), 'utf8')
        .split(/^(?=case )/m, count)
        .join(''),
    ];
  });
  const folder = scratch(Object.fromEntries(files));
  for (const name of ['dist', 'package.json']) cpSync(join(ROOT, name), join(folder, name), { recursive: true });
  for (const name of ['tools', 'node_modules']) symlinkSync(join(ROOT, name), join(folder, name));
  return folder;
}

test('a patch to the core is told by the recorded cases and the known faults that it changes', () => {
  const bin = join(packageWithFewCases({ phase: 6, 'kernel-faults': 4 }), 'dist/kunit.cjs');
  const edits = [
    { after: 'int clk_set_phase(', from: '%= 360', to: '%= 400' },
    { after: 'int clk_set_rate_range_nolock(', from: 'min > max', to: 'min > max || min > 2500' },
  ];
  const cwd = scratch({ p: patchOf(LINUX, 'drivers/clk/clk.c', edits) });
  const args = ['diff', '--patch=p', '--board=th1520-lichee-pi-4a', `--kernel=${LINUX}`, `--build_dir=${BUILD_DIR}`];
  const diff = (...more) =>
    spawnSync(process.execPath, [bin, ...args, ...more], { cwd, env: CLEAN_ENV, encoding: 'utf8' });
  const { status, stdout, stderr } = diff();
  expect(stdout, stderr).toContain('th1520-lichee-pi-4a: nothing differs');
  expect(stdout).toMatch(/known fault kernel-faults\.refused_range_stays: as recorded -> differs at line \d+/);
  expect(stdout).toMatch(/\n {2}phase\.\w+: as recorded -> differs at line \d+, clk_set_phase /);
  expect(stdout).not.toContain('sibling_rate_moves');
  expect(status).toBe(1);
  // No case gets to its end in that time, on either side.
  expect(diff('--timeout=0.001')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('no recorded case runs as recorded'),
  });
});
