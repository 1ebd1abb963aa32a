import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileError } from '../../io/system-error.ts';

/** Gives `use` a folder that is this run's alone, and removes it however the run ends. */
export async function withRunFolder<T>(buildDir: string, use: (folder: string) => Promise<T>): Promise<T> {
  let folder: string;
  try {
    mkdirSync(buildDir, { recursive: true });
    folder = mkdtempSync(join(buildDir, 'kernel-run-'));
  } catch (error) {
    throw fileError(error, 'write', buildDir);
  }
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  process.on('exit', remove);
  try {
    return await use(folder);
  } finally {
    process.off('exit', remove);
    remove();
  }
}
