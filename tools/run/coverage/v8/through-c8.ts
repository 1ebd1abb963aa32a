import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Report } from 'c8';
import type { CoverageMapData } from 'istanbul-lib-coverage';
import { readText } from '../../../io/read-file.ts';
import type { FileCounts } from '../measurement.ts';
import { makeScratch, removeScratch } from '../scratch.ts';

type Run = Readonly<Record<string, FileCounts>>;

/** c8's own mark for a file that was never loaded. */
function neverLoaded(text: string): FileCounts {
  const ranges = [{ startOffset: 0, endOffset: text.length, count: 0 }];
  return [{ functionName: '(empty-report)', ranges, isBlockCoverage: true }];
}

/**
 * Has c8 add up the runs, and turn V8's ranges into lines, branches and functions. It works on numbered copies of the
 * files, because it takes paths for globs, reads only UTF-8, and would follow a file's own source map.
 */
export async function throughC8(runs: readonly Run[]): Promise<CoverageMapData> {
  const scratch = makeScratch();
  const tempDirectory = join(scratch, 'data');
  const files = [...new Set(runs.flatMap(Object.keys))].map((path, index) => ({
    path,
    copy: join(scratch, `${index}.js`),
  }));
  try {
    const result = files.flatMap(({ path, copy }) => {
      const text = readText(path);
      writeFileSync(copy, text.replaceAll('sourceMappingURL', 'sourceMapping___'));
      const loaded = runs.map((run) => run[path] ?? []).filter((functions) => functions.length > 0);
      const url = pathToFileURL(copy).href;
      return (loaded.length > 0 ? loaded : [neverLoaded(text)]).map((functions) => ({ scriptId: '0', url, functions }));
    });
    mkdirSync(tempDirectory);
    // Given a single file of data, c8 would not add up the runs in it.
    writeFileSync(join(tempDirectory, 'none.json'), JSON.stringify({ result: [] }));
    writeFileSync(join(tempDirectory, 'all.json'), JSON.stringify({ result }));
    const everything = { exclude: [], excludeNodeModules: false, allowExternal: true, resolve: '' };
    await new Report({ ...everything, tempDirectory, reportsDirectory: scratch, reporter: ['json'] }).run();

    const converted = JSON.parse(readFileSync(join(scratch, 'coverage-final.json'), 'utf8')) as CoverageMapData;
    return Object.fromEntries(
      files.map(({ path, copy }) => {
        const coverage = converted[copy];
        // c8 passes over a file that it cannot convert, which would raise the figure.
        if (!coverage) throw new Error(`c8 gave no figures for ${path}`);
        return [path, { ...coverage, path }];
      }),
    );
  } finally {
    removeScratch(scratch);
  }
}
