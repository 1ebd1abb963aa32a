import { readdirSync, readFileSync } from 'node:fs';
import { extname, join, relative } from 'node:path';
import { Report } from 'c8';
import { writeWhole } from '../../io/write-file.ts';

export const METRICS = ['lines', 'branches', 'functions'] as const;
export type Metric = (typeof METRICS)[number];
export type Figures = Readonly<Record<Metric, { readonly covered: number; readonly total: number }>>;

export interface Coverage {
  readonly total: Figures;
  readonly files: ReadonlyMap<string, Figures>;
  readonly table: string;
}

/** c8 takes globs, in which these would mean something. */
const literally = (path: string): string => path.replace(/[\\*?[\]{}()!+@]/g, '\\$&');

/** c8 writes into `scratch`; each finished file is then put in place whole. */
export async function writeCoverageReports(
  dataFolder: string,
  files: readonly string[],
  scratch: string,
  folder: string,
): Promise<Coverage> {
  const options = {
    include: files.map(literally),
    exclude: [],
    extension: [...new Set(files.map((file) => extname(file)))],
    excludeAfterRemap: true,
    excludeNodeModules: false,
    allowExternal: true,
    omitRelative: true,
    resolve: '',
    tempDirectory: dataFolder,
    reportsDirectory: scratch,
    reporter: ['text', 'lcovonly', 'cobertura', 'html', 'json-summary'],
    reporterOptions: { text: { file: 'coverage.txt', maxCols: 120 }, html: { subdir: 'html' } },
  };
  await new Report(options).run();
  for (const entry of readdirSync(scratch, { recursive: true, withFileTypes: true })) {
    const path = join(entry.parentPath, entry.name);
    if (entry.isFile()) writeWhole(join(folder, relative(scratch, path)), readFileSync(path));
  }
  const read = (name: string): string => readFileSync(join(scratch, name), 'utf8');
  const { total, ...byFile } = JSON.parse(read('coverage-summary.json')) as Record<string, Figures> & {
    total: Figures;
  };
  const lost = files.find((file) => !byFile[file]);
  // c8 passes over a script that it cannot map, which would raise the figure.
  if (lost) throw new Error(`c8 gave no figures for ${lost}`);
  return { total, files: new Map(Object.entries(byFile)), table: read('coverage.txt') };
}
