import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CLEAN_ENV, ROOT, scratch } from '../testing/front-door.ts';

test('in a checkout, a run builds again when a source has changed, and only then', () => {
  const checkout = scratch();
  for (const part of ['dist', 'framework', 'kunit', 'scripts', 'suites', 'tools', 'package.json', 'tsconfig.json']) {
    cpSync(join(ROOT, part), join(checkout, part), { recursive: true });
  }
  symlinkSync(join(ROOT, 'node_modules'), join(checkout, 'node_modules'));
  const run = () =>
    spawnSync(process.execPath, ['dist/kunit.cjs', 'run', '--kunitconfig=kunit', 'example.*simple*'], {
      cwd: checkout,
      env: CLEAN_ENV,
      encoding: 'utf8',
    });
  const builtAt = () => statSync(join(checkout, 'dist/worker.bundle.js')).mtimeMs;
  const example = join(checkout, 'suites/example.ts');

  // The copy gave every source a new time, and no new content.
  const copiedAt = builtAt();
  expect(run().status).toBe(0);
  expect(builtAt()).toBe(copiedAt);

  writeFileSync(example, readFileSync(example, 'utf8').replace('1 + 1, 2', '1 + 1, 3'));
  expect(run()).toMatchObject({ status: 1, stdout: expect.stringContaining('Expected 1 + 1 == 3, but') });

  writeFileSync(example, 'export default (;');
  expect(run()).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining('suites/example.ts:1') });
});
