/** Tells from a script's text whether it may export suites. Loading a file runs it, so a search must know beforehand. */
import { existsSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { canonicalPath, pathKind } from '../io/path-kind.ts';
import { readText } from '../io/read-file.ts';

export const NAMED_AS_TEST = /[._-](test|spec|kunit)\.\w+$/i;
const MENTIONS_SUITE = /\btest_cases\b|\bkunit_test_suites?\b/;
const USES_HARNESS = /\bkunit_test_suites?\b|\brun_case\b|['"]kunit-ts['"]/;
const EXPORTS = /\bexport\s*(?!\{\s*\}|type\b|interface\b)[\w{*]|\bexports\b\s*[.=[]/;
const COMMENT = /^[ \t]*(?:\/\/.*|\/\*[\s\S]*?\*\/)/gm;
const IMPORT = /(?:\bfrom|\bimport|\b(?:import|require)\s*\()\s*['"]([^'"\n]+)['"]/g;
const TYPE_IMPORT = /^[ \t]*(?:import|export) type\b[^'"]*['"].*?['"]/gm;

const RUNNERS = `vitest kunit-ts/vitest node:test bun:test jest @jest/globals mocha jasmine ava tap tape uvu qunit zora
  @playwright/test @japa/runner @hapi/lab`.split(/\s+/);
/** `test('name', …` and its kin, at the start of a statement. */
const DECLARES_TEST =
  /(?:^|;)[ \t]*(?:await |void )?(describe|it|test|suite|Deno\.test|QUnit\.test)(?:\.(?:only|skip|todo|concurrent|serial|describe))*(?:\.each\b|\s*\(\s*['"`])/m;

const EXTENSIONS = ['.ts', '.tsx', '.mts', '.cts', '.js', '.jsx', '.mjs', '.cjs'];

/** `foreign` is a test of another runner. `mixed` is one that also seems to export suites. */
export type ScriptKind = 'suites' | 'foreign' | 'mixed' | 'other';

const isRunner = (name: string): boolean => RUNNERS.some((runner) => name === runner || name.startsWith(`${runner}/`));
const importsOf = (code: string): string[] =>
  [...code.replace(TYPE_IMPORT, '').matchAll(IMPORT)].map(([, name = '']) => name);
const codeOf = (path: string): string => readText(path).replace(COMMENT, '');

function scriptAt(path: string): string | undefined {
  const stems = [path, path.replace(/\.[cm]?jsx?$/, ''), join(path, 'index')];
  const candidates = [path, ...stems.flatMap((stem) => EXTENSIONS.map((extension) => stem + extension))];
  return candidates.find((file) => pathKind(file) === 'file');
}

/** True unless the name is Node's own, or that of an installed package which knows nothing of kunit-ts. */
function mayLeadToHarness(name: string, folder: string): boolean {
  if (isBuiltin(name) || isRunner(name) || name.startsWith('kunit-ts/')) return false;
  const manifest = join(folder, 'node_modules', /^(@[^/]*\/)?[^/]*/.exec(name)?.[0] ?? '', 'package.json');
  if (existsSync(manifest))
    return readText(manifest).includes('"kunit-ts"') || !canonicalPath(manifest).includes('node_modules');
  return dirname(folder) === folder || mayLeadToHarness(name, dirname(folder));
}

/** What a script and the project's files that it imports have to do with tests. `unknown` is an import that we cannot follow. */
function reachOf(script: string): { harness: boolean; runner: boolean; unknown: boolean } {
  const reach = { harness: false, runner: false, unknown: false };
  const files = new Set([canonicalPath(script)]);
  for (const file of files) {
    const code = codeOf(file);
    reach.harness ||= USES_HARNESS.test(code);
    for (const name of importsOf(code)) {
      reach.runner ||= isRunner(name);
      const local = /^[./]/.test(name) ? scriptAt(resolve(dirname(file), name)) : undefined;
      if (!local) reach.unknown ||= /^[./]/.test(name) || mayLeadToHarness(name, dirname(file));
      else if (EXTENSIONS.some((extension) => local.endsWith(extension))) files.add(canonicalPath(local));
    }
  }
  return reach;
}

/** A function that the file neither imports nor declares is a runner's global. */
function isGlobal(name: string, code: string): boolean {
  return !new RegExp(`\\b(?:import|const|let|var|function)\\b[^;=('"]*\\b${name}\\b`).test(code);
}

export function surveyScript(path: string): ScriptKind {
  const isNamedAsTest = NAMED_AS_TEST.test(path);
  if (!isNamedAsTest && !MENTIONS_SUITE.test(readText(path))) return 'other';
  const code = codeOf(path);
  const hasExports = EXPORTS.test(code);
  const [declarer, importsRunner] = [DECLARES_TEST.exec(code)?.[1], importsOf(code).some(isRunner)];
  // The usual suite file, whose imports need no reading. It may borrow a runner's mocks.
  if (!declarer && USES_HARNESS.test(code) && (hasExports || !importsRunner)) return 'suites';

  const reach = reachOf(path);
  const isForeign = declarer
    ? reach.runner || isGlobal(declarer, code)
    : importsRunner && !(hasExports && reach.harness);
  if (isForeign) return hasExports && reach.harness ? 'mixed' : 'foreign';
  if (reach.harness) return hasExports || !reach.runner ? 'suites' : 'foreign';
  return hasExports && (reach.unknown || (isNamedAsTest && MENTIONS_SUITE.test(code))) && !reach.runner
    ? 'suites'
    : 'other';
}
