/** A board's kernel, on the machines and in the states that people have. */
import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { BIN, CLEAN_ENV, ROOT, scratch } from '../../../testing/front-door.ts';
import { BUILD_DIR, BUILDS_EVERY_KERNEL, kunitOnLinux, LINUX } from '../../../testing/linux.ts';
import { LinuxCopy } from '../../../testing/linux-copy.ts';

/** No other test uses its driver, so this one may damage what is kept of it. */
const DRIVER = 'clk-fixed-mmio.c';
const FILES = {
  'b.dts': `/dts-v1/;
/ {
  #address-cells = <1>;
  #size-cells = <1>;
  straps@1000 { compatible = "fixed-mmio-clock"; #clock-cells = <0>; reg = <0x1000 4>; };
};
`,
  'r.txt': '0x1000 0x3e8\n',
};
const TREE = ['tree', 'b.dts', '--registers=r.txt'];
const DRAWN = { status: 0, stdout: expect.stringMatching(/straps +1 kHz/) };

const runThrough = (...[program, ...words]) =>
  spawnSync(program, [...words, ...TREE, `--kernel=${LINUX}`, `--build_dir=${BUILD_DIR}`], {
    cwd: scratch(FILES),
    env: CLEAN_ENV,
    encoding: 'utf8',
  });

test.each(['record', 'unit.o'])('an empty %s in the cache is made again', (damaged) => {
  const cwd = scratch(FILES);
  expect(kunitOnLinux(TREE, { cwd })).toMatchObject(DRAWN);
  const cache = join(BUILD_DIR, 'kernel-cache');
  const files = readdirSync(cache)
    .filter((name) => [DRIVER, 'index'].some((kind) => name.startsWith(`${kind}-`)))
    .flatMap((name) => readdirSync(join(cache, name), { recursive: true }).map((path) => join(cache, name, path)))
    .filter((path) => path.endsWith(`/${damaged}`));
  expect(files.length).toBeGreaterThan(0);
  for (const file of files) writeFileSync(file, '');
  expect(kunitOnLinux(TREE, { cwd })).toMatchObject(DRAWN);
});

const IN_A_CONTAINER = ['-rm', 'sh', '-c', 'mount -t tmpfs -o noexec,size=64m shm /dev/shm && exec "$@"', 'sh'];

test.runIf(spawnSync('unshare', [...IN_A_CONTAINER, 'true']).status === 0)("it boots with Docker's /dev/shm", () => {
  expect(runThrough('unshare', ...IN_A_CONTAINER, process.execPath, BIN)).toMatchObject(DRAWN);
});

test('an agent that does not fit the kernel is an error, even for a board that would not show it', () => {
  const copy = scratch();
  for (const name of ['dist', 'package.json', 'tools/linux'])
    cpSync(join(ROOT, name), join(copy, name), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'));
  const compat = join(copy, 'tools/linux/agent/c/compat.h');
  writeFileSync(compat, readFileSync(compat, 'utf8').replaceAll('n_cells == 1', 'n_cells == 9'));
  expect(runThrough(process.execPath, join(copy, 'dist/kunit.cjs'))).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(/fails its self-test there\n +reset lines: it told \[\]/),
  });
});

test.runIf(BUILDS_EVERY_KERNEL)('it builds with LLVM=1, and sees an edit in a tree whose path has a space', () => {
  const tree = new LinuxCopy(LINUX, join(BUILD_DIR, 'my tree'));
  const options = { cwd: scratch(FILES), tree: tree.path };
  const llvm = '--make_options=LLVM=1';
  expect(kunitOnLinux([...TREE, llvm], options)).toMatchObject(DRAWN);
  const providerOf = () =>
    JSON.parse(kunitOnLinux(['tree', 'sdm845-db845c', '--json', llvm], options).stdout).providers.find(
      ({ compatible }) => compatible === 'qcom,gcc-sdm845',
    );
  expect(providerOf().stand_in).toBeNull();
  tree.edit('drivers/clk/qcom/clk-rcg.h', (text) => `${text}#error edited\n`);
  expect(providerOf().stand_in).toContain('edited');
});
