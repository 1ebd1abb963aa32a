/** Which of the C counts. */
import { existsSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError } from '../../../../framework/input/input-error.ts';
import { canonicalPath, pathKind } from '../../../io/path-kind.ts';
import type { CoverageRequest } from '../../../run/coverage/request.ts';
import { matchesParts } from '../../../run/selection/glob.ts';
import { definesSuites, ownPath } from '../../tree/suite-files.ts';

const C_CODE = /\.[ch]$/;
const WILDCARD = /[*?[]/;

function filesBelow(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((item) => {
    if (item.name.startsWith('.') || existsSync(join(folder, item.name, 'lock'))) return [];
    return item.isDirectory() ? filesBelow(join(folder, item.name)) : [join(folder, item.name)];
  });
}

function filesFrom(start: string, pattern: string): string[] {
  const parts = pattern.split('/');
  const fixedCount = existsSync(resolve(start, pattern)) ? -1 : parts.findIndex((part) => WILDCARD.test(part));
  const [fixed, wild] = fixedCount < 0 ? [parts, []] : [parts.slice(0, fixedCount), parts.slice(fixedCount)];
  const base = resolve(start, fixed.join('/'));
  const kind = pathKind(base);
  if (kind !== 'folder') return kind && wild.length === 0 && C_CODE.test(base) ? [ownPath(base)] : [];
  const top = canonicalPath(base);
  return filesBelow(top).filter(
    (file) => C_CODE.test(file) && matchesParts(wild, file.slice(top.length + 1).split('/')),
  );
}

/** A pattern starts from here if it finds any C that way, and otherwise from the top of the tree. */
function filesFor(pattern: string, tree: string): string[] {
  const here = filesFrom('.', pattern);
  return here.length > 0 ? here : filesFrom(tree, pattern);
}

export class MeasuredFiles {
  readonly #tree: string;
  #isChosen: boolean;
  readonly #excluded: ReadonlySet<string>;
  readonly #files = new Set<string>();
  readonly #named = new Set<string>();

  constructor({ include, exclude }: Pick<CoverageRequest, 'include' | 'exclude'>, tree: string) {
    this.#tree = tree;
    this.#isChosen = include.length > 0;
    this.#excluded = new Set(exclude.flatMap((pattern) => filesFor(pattern, tree)));
    for (const pattern of include) {
      const files = filesFor(pattern, tree);
      if (files.length === 0)
        throw new InputError(`--coverage_include "${pattern}" matches no C file, here or in ${tree}`);
      for (const file of files) this.#files.add(file);
      if (C_CODE.test(pattern) && !WILDCARD.test(pattern)) for (const file of files) this.#named.add(file);
    }
  }

  /** By their paths in the tree, where a patch may have added them. */
  choose(paths: readonly string[]): void {
    this.#isChosen = true;
    for (const path of paths) for (const set of [this.#files, this.#named]) set.add(join(this.#tree, path));
  }

  /** Files or folders of the tree to measure unless the user has chosen. */
  suggest(paths: readonly string[]): void {
    if (!this.#isChosen)
      for (const path of paths) for (const file of filesFrom(this.#tree, path)) this.#files.add(file);
  }

  /** By absolute path. Most of them may be no part of the kernel. */
  get candidates(): string[] {
    return [...this.#files].filter((file) => !this.#excluded.has(file));
  }

  /** Tests are not code under test, so a file of suites counts only if it was named by itself. */
  has(file: string): boolean {
    return this.#files.has(file) && !this.#excluded.has(file) && (this.#named.has(file) || !definesSuites(file));
  }
}
