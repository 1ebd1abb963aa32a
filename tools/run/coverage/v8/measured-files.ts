import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { transform } from 'esbuild';
import { InputError } from '../../../../framework/input/input-error.ts';
import { matchesParts } from '../../../io/glob.ts';
import { packageRoot } from '../../../io/package-root.ts';
import { pathKind } from '../../../io/path-kind.ts';
import { readText } from '../../../io/read-file.ts';
import { walkFolder } from '../../../io/walk-folder.ts';
import { loaderFor } from '../../compile/loader.ts';
import type { CoverageRequest } from '../request.ts';

const CODE = /(?<!\.d|\.test|\.spec)\.(?:[cm]?[jt]s|[jt]sx)$/;
const NOT_UNDER_TEST = /(?:^|[\\/])(?:tests?|__tests__|__mocks__)[\\/]|\.config\.\w+$/;
const BUILT = ['dist', 'build', 'out', 'coverage'];
const WILDCARD = /[*?[]/;

/** An earlier run's report, whose scripts are nobody's code. */
const isHtmlReport = (folder: string): boolean => existsSync(join(folder, 'block-navigation.js'));

function codeBelow(path: string, skip: ReadonlySet<string>): string[] {
  const skips = (folder: string): boolean =>
    basename(folder) === 'fixtures' || skip.has(folder) || isHtmlReport(folder);
  const files = pathKind(path) === 'folder' ? walkFolder(path, skips).files : [path];
  return files.filter((file) => CODE.test(file) && existsSync(file));
}

function filesFor(pattern: string, skip: ReadonlySet<string>): string[] {
  const parts = pattern.split('/');
  const fixedCount = existsSync(pattern) ? -1 : parts.findIndex((part) => WILDCARD.test(part));
  const [fixed, wild] = fixedCount < 0 ? [parts, []] : [parts.slice(0, fixedCount), parts.slice(fixedCount)];
  // `framework/clk` means the package's from any folder, unless there is one of that name here.
  const from = parts[0] === 'framework' && !existsSync('framework') ? packageRoot() : '.';
  const base = resolve(from, fixed.join('/'));
  const matching = codeBelow(base, skip).filter((file) => matchesParts(wild, relative(base, file).split(sep)));
  return matching.map((file) => realpathSync(file));
}

/** A file of types, or one that only passes on other files' exports, has no line that could run. */
async function holdsCode(file: string): Promise<boolean> {
  const options = { loader: loaderFor(file), legalComments: 'none', minifyWhitespace: true } as const;
  const { code } = await transform(readText(file), options).catch(() => ({ code: 'does not compile' }));
  return code.replace(/(?:import|export)\s*(?:\{[^}]*\}|\*)[^;]*;/g, '').trim() !== '';
}

async function withCode(files: readonly string[]): Promise<string[]> {
  const keep = await Promise.all(files.map(holdsCode));
  return files.filter((_, index) => keep[index]);
}

/** The code of the project that the current folder is in, apart from its tests, its settings and what it builds. */
function projectFiles(suiteFiles: readonly string[], skip: ReadonlySet<string>): string[] {
  let root = process.cwd();
  while (!existsSync(join(root, 'package.json')) && dirname(root) !== root) root = dirname(root);
  if (suiteFiles.length === 0 || !existsSync(join(root, 'package.json')) || root === packageRoot()) return [];
  const suites = new Set(suiteFiles.map((file) => realpathSync(file)));
  return codeBelow(root, new Set([...skip, ...BUILT.map((name) => join(root, name))]))
    .filter((file) => !NOT_UNDER_TEST.test(relative(root, file)))
    .map((file) => realpathSync(file))
    .filter((file) => !suites.has(file));
}

/** The source files that count, loaded or not. By default they are the project's, or else those of `subjects`. */
export async function measuredFiles(
  request: CoverageRequest,
  suiteFiles: readonly string[],
  subjects: readonly string[],
): Promise<string[]> {
  const skip = new Set([resolve(request.folder)]);
  const excluded = new Set(request.exclude.flatMap((pattern) => filesFor(pattern, skip)));
  let included = request.include.flatMap((pattern) => {
    const files = filesFor(pattern, skip);
    if (files.length === 0) throw new InputError(`--coverage_include "${pattern}" matches no source file`);
    return files;
  });
  if (included.length === 0) included = await withCode(projectFiles(suiteFiles, skip));
  if (included.length === 0) included = subjects.flatMap((folder) => filesFor(join(packageRoot(), folder), skip));
  const files = await withCode([...new Set(included)].filter((file) => !excluded.has(file)).sort());
  if (files.length === 0) throw new InputError('coverage: no file with code in it is left to measure');
  return files;
}
