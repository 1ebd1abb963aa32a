// The C suites in fixtures/model state what the model's own tests state. Here the kernel must bear them out.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { editableTree } from '../../testing/editable-tree.ts';
import { kunit, ROOT, scratch } from '../../testing/front-door.ts';
import { kunitOnLinux } from '../../testing/linux.ts';

const FOLDER = join(ROOT, 'tools/linux/suites/fixtures/model');
const FILES = ['clocks', 'devices', 'dividers', 'formats', 'runtime-pm', 'warnings'].map(
  (name) => `${FOLDER}/${name}.c`,
);

/** Every run names all the files, so that the kernel is linked once. */
function runSuites(...globs: string[]) {
  const blob = join(scratch(), 'board.dtb');
  expect(kunit(['dt', 'compile', `${FOLDER}/board.dts`, '-o', blob]).status).toBe(0);
  const boot = [`--kernel_args=dtb=${blob}`, '--kernel_args=fw_devlink=off'];
  return kunitOnLinux(['run', ...FILES, ...globs, ...boot, '--raw_output'], { tree: editableTree() });
}

test('the kernel does what the model does with devices, runtime PM, clocks and formats', () => {
  const suites = ['clocks', 'devices', 'devices-init', 'dividers', 'formats', 'runtime-pm'].map(
    (name) => `model-${name}`,
  );
  const { status, stdout, stderr } = runSuites(...suites);
  const passed = [...stdout.matchAll(/^ok \d+ (\S+)$/gm)].map(([, name]) => name);
  expect(passed.sort(), stdout + stderr).toEqual(suites);
  expect(stdout).not.toContain('# SKIP');
  expect(status).toBe(0);
});

test('the kernel warns as often as the model does', () => {
  const { stdout, stderr } = runSuites('model-warnings');
  const cases = [...stdout.matchAll(/(.*?)^ +(?:not )?ok \d+ \w+_warns_(\d)/gms)];
  expect(cases, stdout + stderr).toHaveLength(3);
  for (const [, log, count] of cases) expect(log.split('WARNING: CPU').length - 1, log).toBe(Number(count));
  expect(stdout).not.toMatch(/(EXPECTATION|ASSERTION) FAILED/);
});
