import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import istanbul, { type CoverageMap } from 'istanbul-lib-coverage';
import reporting from 'istanbul-lib-report';
import reporters from 'istanbul-reports';
import { readText } from '../../io/read-file.ts';
import { writeWhole } from '../../io/write-file.ts';
import type { Coverage } from './figures.ts';
import { TABLE_FILE } from './report-files.ts';
import { makeScratch, removeScratch } from './scratch.ts';

const TABLE_COLUMNS = 120;

const escapeXml = (text: string): string => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

/** Istanbul puts paths into Cobertura's XML as they are. */
function withEscapedPaths(map: CoverageMap): CoverageMap {
  const escaped = istanbul.createCoverageMap();
  for (const file of map.files()) escaped.addFileCoverage({ ...map.fileCoverageFor(file).data, path: escapeXml(file) });
  return escaped;
}

function render(map: CoverageMap, patched: ReadonlyMap<string, string>, dir: string): void {
  const sourceFinder = (file: string): string => patched.get(file) ?? (existsSync(file) ? readText(file) : '');
  const context = reporting.createContext({ dir, coverageMap: map, sourceFinder });
  reporters.create('text', { file: TABLE_FILE, maxCols: TABLE_COLUMNS }).execute(context);
  reporters.create('html', { subdir: 'html' }).execute(context);
  reporters.create('lcovonly').execute(context);
  reporters.create('json-summary').execute(context);
  reporters
    .create('cobertura', { projectRoot: escapeXml(process.cwd()) })
    .execute(reporting.createContext({ dir, coverageMap: withEscapedPaths(map) }));
}

/** Writes the text, lcov, Cobertura, JSON and HTML reports, each file whole. Returns the figures and their table. */
export function writeCoverageReports(
  map: CoverageMap,
  patched: ReadonlyMap<string, string>,
  folder: string,
): Coverage & { readonly table: string } {
  const scratch = makeScratch();
  try {
    render(map, patched, scratch);
    for (const entry of readdirSync(scratch, { recursive: true, withFileTypes: true })) {
      const path = join(entry.parentPath, entry.name);
      if (entry.isFile()) writeWhole(join(folder, relative(scratch, path)), readFileSync(path));
    }
    return {
      total: map.getCoverageSummary(),
      files: new Map(map.files().map((file) => [file, map.fileCoverageFor(file).toSummary()])),
      table: readFileSync(join(scratch, TABLE_FILE), 'utf8'),
    };
  } finally {
    removeScratch(scratch);
  }
}
