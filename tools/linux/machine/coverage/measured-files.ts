/** Which of the C counts. */
import { existsSync, readdirSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { InputError } from '../../../../framework/input/input-error.ts';
import { matchesParts } from '../../../io/glob.ts';
import { canonicalPath, pathKind } from '../../../io/path-kind.ts';
import type { CoverageRequest } from '../../../run/coverage/request.ts';
import { definesSuites, ownPath } from '../../tree/suite-files.ts';
import type { TreeChanges } from '../../tree/tree-view.ts';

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

export class MeasuredFiles {
  readonly #tree: string;
  #isChosen: boolean;
  readonly #excluded: ReadonlySet<string>;
  readonly #files = new Set<string>();
  readonly #named = new Set<string>();
  readonly #included = new Map<string, string[]>();
  /** Those that only a patch has. */
  readonly #added: readonly string[];

  constructor({ include, exclude }: Pick<CoverageRequest, 'include' | 'exclude'>, tree: string, changes: TreeChanges) {
    this.#tree = tree;
    this.#added = [...changes.keys()].filter((path) => C_CODE.test(path) && !existsSync(join(tree, path)));
    this.#isChosen = include.length > 0;
    this.#excluded = new Set(exclude.flatMap((pattern) => this.#filesFor(pattern)));
    for (const pattern of include) {
      const files = this.#filesFor(pattern);
      if (files.length === 0)
        throw new InputError(`--coverage_include "${pattern}" matches no C file, here or in ${tree}`);
      this.#included.set(pattern, files);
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
    if (!this.#isChosen) for (const path of paths) for (const file of this.#inTree(path)) this.#files.add(file);
  }

  /** By absolute path. Most of them may be no part of the kernel. */
  get candidates(): string[] {
    return [...this.#files].filter((file) => !this.#excluded.has(file));
  }

  /** Tests are not code under test, so a file of suites counts only if it was named by itself. */
  has(file: string): boolean {
    const isTest = (): boolean => !this.#named.has(file) && existsSync(file) && definesSuites(file);
    return this.#files.has(file) && !this.#excluded.has(file) && !isTest();
  }

  /** For each pattern that the user gave and did not take back, whether one of its files was measured. */
  includesMet(measured: Pick<ReadonlySet<string>, 'has'>): Record<string, boolean> {
    const wanted = [...this.#included].filter(([, files]) => files.some((file) => !this.#excluded.has(file)));
    return Object.fromEntries(wanted.map(([pattern, files]) => [pattern, files.some((file) => measured.has(file))]));
  }

  /** A pattern starts from here if it finds any C that way, and otherwise from the top of the tree. */
  #filesFor(pattern: string): string[] {
    const here = canonicalPath('.') === this.#tree ? [] : filesFrom('.', pattern);
    return here.length > 0 ? here : this.#inTree(pattern);
  }

  #inTree(pattern: string): string[] {
    const parts = relative(this.#tree, resolve(this.#tree, pattern)).split('/').filter(Boolean);
    const added = this.#added.filter((path) => matchesParts(parts, path.split('/')));
    return [...filesFrom(this.#tree, pattern), ...added.map((path) => join(this.#tree, path))];
  }
}
