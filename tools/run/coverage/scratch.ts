import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileError } from '../../io/system-error.ts';

export function makeScratch(): string {
  try {
    return realpathSync(mkdtempSync(join(tmpdir(), 'kunit-coverage-')));
  } catch (error) {
    throw fileError(error, 'write in', tmpdir());
  }
}

export const removeScratch = (folder: string): void => rmSync(folder, { recursive: true, force: true });
