import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileError } from '../../io/system-error.ts';

/** What `kunit coverage` merges. */
export const DATA_FILE = 'coverage-data.json';
export const TABLE_FILE = 'coverage.txt';
const REPORTS = [TABLE_FILE, 'lcov.info', 'cobertura-coverage.xml', 'coverage-summary.json', 'html/index.html'];

/** A run that breaks off must not leave an earlier run's figures to be taken for its own. */
export function removeOldReports(folder: string): void {
  for (const file of [DATA_FILE, ...REPORTS].map((name) => join(folder, name))) {
    try {
      rmSync(file, { force: true });
    } catch (error) {
      throw fileError(error, 'write', file);
    }
  }
}
