import { spawnSync } from 'node:child_process';
import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { CLEAN_ENV, ROOT, scratch } from './front-door.ts';

export const TSX = join(ROOT, 'node_modules/tsx/dist/cli.mjs');
export const VITEST = join(ROOT, 'node_modules/vitest/vitest.mjs');

/** A user's project, with a copy of the built package and a link to Vitest in its node_modules. */
export function project(files: Record<string, string>) {
  const cwd = scratch({ 'package.json': '{ "type": "module" }', ...files });
  for (const part of ['dist', 'package.json'])
    cpSync(join(ROOT, part), join(cwd, 'node_modules/kunit-ts', part), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules/vitest'), join(cwd, 'node_modules/vitest'));
  return cwd;
}

export function node(args: string[], cwd: string) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd,
    env: CLEAN_ENV,
    encoding: 'utf8',
    timeout: 100_000,
    killSignal: 'SIGKILL',
  });
  return { status, stdout, stderr };
}
