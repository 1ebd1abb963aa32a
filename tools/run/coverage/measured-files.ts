import { existsSync, realpathSync } from 'node:fs';
import { basename, relative, resolve, sep } from 'node:path';
import { transform } from 'esbuild';
import { InputError } from '../../../framework/input/input-error.ts';
import { packageRoot } from '../../io/package-root.ts';
import { pathKind } from '../../io/path-kind.ts';
import { readText } from '../../io/read-file.ts';
import { walkFolder } from '../../io/walk-folder.ts';
import { compileGlob } from '../selection/glob.ts';

const CODE = /(?<!\.d|\.test)\.[cm]?[jt]s$/;
const WILDCARD = /[*?[]/;

function codeBelow(path: string, skip: ReadonlySet<string>): string[] {
  const skips = (folder: string): boolean => basename(folder) === 'fixtures' || skip.has(folder);
  const files = pathKind(path) === 'folder' ? walkFolder(path, skips).files : [path];
  return files.filter((file) => CODE.test(file) && existsSync(file));
}

/** As in a shell: `*` stays within a folder, and `**` crosses any number. A folder that matches brings all below it. */
function matchesParts(pattern: readonly string[], parts: readonly string[]): boolean {
  const [first, ...rest] = pattern;
  if (first === undefined) return true;
  if (first === '**') return parts.some((_, index) => matchesParts(rest, parts.slice(index)));
  return parts[0] !== undefined && compileGlob(first)(parts[0]) && matchesParts(rest, parts.slice(1));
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
  const options = { loader: /ts$/.test(file) ? 'ts' : 'js', legalComments: 'none', minifyWhitespace: true } as const;
  const { code } = await transform(readText(file), options).catch(() => ({ code: 'does not compile' }));
  return code.replace(/(?:import|export)\s*(?:\{[^}]*\}|\*)[^;]*;/g, '').trim() !== '';
}

/** The source files that count, loaded or not. `outputs` are folders of our own making, which hold none. */
export async function measuredFiles(
  include: readonly string[],
  exclude: readonly string[],
  outputs: readonly string[],
): Promise<string[]> {
  const skip = new Set(outputs.map((folder) => resolve(folder)));
  const excluded = new Set(exclude.flatMap((pattern) => filesFor(pattern, skip)));
  const included = include.flatMap((pattern) => {
    const files = filesFor(pattern, skip);
    if (files.length === 0) throw new InputError(`--coverage_include "${pattern}" matches no source file`);
    return files;
  });
  const candidates = [...new Set(included)].filter((file) => !excluded.has(file)).sort();
  const keep = await Promise.all(candidates.map(holdsCode));
  const files = candidates.filter((_, index) => keep[index]);
  if (files.length === 0) throw new InputError('coverage: no file with code in it is left to measure');
  return files;
}
