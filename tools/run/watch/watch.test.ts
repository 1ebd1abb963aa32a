import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { kunit, scratch, startKunit } from '../../testing/front-door.ts';
import { suiteOf } from '../../testing/suite-source.ts';

function watching(files, ...args) {
  const cwd = scratch(files);
  const { child, output, ended } = startKunit(['run', ...args, '--watch'], { cwd });
  const sees = (stream, text) => vi.waitUntil(() => output[stream].includes(text), 60_000);
  // As an editor does it: a new file takes the old one's place.
  const save = (name, text) => {
    writeFileSync(join(cwd, '.draft'), text);
    renameSync(join(cwd, '.draft'), join(cwd, name));
  };
  return { cwd, child, output, ended, sees, save };
}

test('runs again on each save, through a syntax error and a hang, and leaves the terminal alone', async () => {
  const uses = (name) => suiteOf(`import n from './n.ts';\nfunction ${name}(test) { KUNIT_EXPECT_EQ(test, n, 1); }`);
  const { child, output, ended, sees, save } = watching(
    { 'demo.ts': uses('first'), 'n.ts': 'export default 1;' },
    'demo.ts',
  );
  await sees('stdout', '[PASSED] first');
  save('n.ts', 'export default 2;');
  await sees('stdout', '[FAILED] first');
  save('n.ts', 'export default ;');
  await sees('stderr', 'n.ts:1:16');
  save('demo.ts', suiteOf('function began() {}\nfunction hangs() { for (;;) {} }'));
  await sees('stdout', '[PASSED] began');
  save('demo.ts', suiteOf('function mended() {}'));
  await sees('stdout', '[PASSED] mended');
  child.kill('SIGINT');
  expect(await ended).toBe(130);
  expect(output.stdout + output.stderr).not.toContain('\x1b');
});

test('notices a new file in a folder, and can start from a broken one', async () => {
  const { sees, save } = watching({ 'a.clk': 'case\n' }, '.');
  await sees('stderr', 'a.clk:1');
  save('a.clk', 'case one\n  clock osc fixed-rate rate=1\n');
  await sees('stdout', '[PASSED] one');
  save('b.ts', suiteOf('function two() {}'));
  await sees('stdout', '[PASSED] two');
});

test('does not wait on a fault in the command line', () => {
  expect(kunit(['run', 'gone.ts', '--watch']).status).toBe(2);
});

test('follows a folder that is replaced, as by a change of branch', async () => {
  const { cwd, sees, save } = watching(
    { 'p/t/a.ts': suiteOf('function old() {}'), 'next/t/a.ts': suiteOf('function replaced() {}') },
    'p/t',
  );
  await sees('stdout', '[PASSED] old');
  renameSync(join(cwd, 'p'), join(cwd, 'previous'));
  renameSync(join(cwd, 'next'), join(cwd, 'p'));
  await sees('stdout', '[PASSED] replaced');
  save('p/t/a.ts', suiteOf('function edited() {}'));
  await sees('stdout', '[PASSED] edited');
});

test('notices a missing import when it appears in a new folder', async () => {
  const { cwd, sees, save } = watching({ 't/a.ts': suiteOf("import '../lib/deep/n';\nfunction c() {}") }, 't/a.ts');
  await sees('stderr', 'watching for changes');
  mkdirSync(join(cwd, 'lib/deep'), { recursive: true });
  save('lib/deep/n.ts', '');
  await sees('stdout', '[PASSED] c');
});

test('its own coverage report is no reason to run again', async () => {
  const files = { 'a.ts': suiteOf('function first() {}'), 'src/n.ts': 'export default 1;', 'out/coverage/html/x': '' };
  const { output, sees } = watching(files, '.', '--coverage_include=src', '--build_dir=out');
  await sees('stderr', 'watching for changes');
  await sleep(1500);
  expect(output.stdout.match(/Testing complete/g)).toHaveLength(1);
});
