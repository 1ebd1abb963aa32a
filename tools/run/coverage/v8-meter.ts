import { mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packageRoot } from '../../io/package-root.ts';
import { fileError } from '../../io/system-error.ts';
import type { Source } from '../worker/protocol.ts';
import { type Coverage, writeCoverageReports } from './c8-reports.ts';
import { measuredFiles } from './measured-files.ts';
import { prepareForC8, writeToDisk } from './raw-coverage.ts';
import type { CoverageRequest } from './request.ts';

/** How the model measures a run. */
export interface V8Meter {
  /** What to run in place of the sources that were given. */
  readonly sources: readonly Source[];
  /** Where the tests' threads are to write what V8 saw. */
  readonly rawFolder: string;
  coverage(): Promise<Coverage>;
  close(): void;
}

function makeScratch(): string {
  try {
    return realpathSync(mkdtempSync(join(tmpdir(), 'kunit-coverage-')));
  } catch (error) {
    throw fileError(error, 'write in', tmpdir());
  }
}

export async function openV8Meter(request: CoverageRequest, sources: readonly Source[]): Promise<V8Meter> {
  const { folder, exclude } = request;
  const include = request.include.length > 0 ? request.include : [join(packageRoot(), 'framework')];
  const files = await measuredFiles(include, exclude, [folder, join(folder, 'html')]);
  const scratch = makeScratch();
  const [rawFolder, data, reports] = [join(scratch, 'raw'), join(scratch, 'data'), join(scratch, 'reports')];
  mkdirSync(rawFolder);
  return {
    sources: sources.map((source) => (source.kind === 'compiled' ? writeToDisk(source, scratch) : source)),
    rawFolder,
    coverage() {
      prepareForC8(rawFolder, data, files);
      return writeCoverageReports(data, files, reports, folder);
    },
    close: () => rmSync(scratch, { recursive: true, force: true }),
  };
}
