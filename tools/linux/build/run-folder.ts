import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileError } from '../../io/system-error.ts';

export interface RunFolder {
  readonly path: string;
  remove(): void;
}

/** A folder that is this run's alone. It goes when the process ends, if not before. */
export function openRunFolder(buildDir: string): RunFolder {
  let path: string;
  try {
    mkdirSync(buildDir, { recursive: true });
    path = mkdtempSync(join(buildDir, 'kernel-run-'));
  } catch (error) {
    throw fileError(error, 'write', buildDir);
  }
  const remove = (): void => {
    process.off('exit', remove);
    rmSync(path, { recursive: true, force: true });
  };
  process.on('exit', remove);
  return { path, remove };
}

export async function withRunFolder<T>(buildDir: string, use: (folder: string) => Promise<T>): Promise<T> {
  const { path, remove } = openRunFolder(buildDir);
  try {
    return await use(path);
  } finally {
    remove();
  }
}
