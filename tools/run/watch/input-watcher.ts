import { type FSWatcher, watch } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { canonicalPath, pathKind } from '../../io/path-kind.ts';
import { errorCode, fileError } from '../../io/system-error.ts';
import type { InputListener } from '../engine.ts';
import type { FileRules } from '../suite-files.ts';

/** A folder that is not there yet, or that lies above the project and is closed to this user. */
const OUT_OF_REACH: readonly unknown[] = ['ENOENT', 'ENOTDIR', 'EACCES', 'EPERM'];

const isWithin = (path: string, folder: string): boolean => path === folder || path.startsWith(folder + sep);

/**
 * Watches folders and not files, because many editors save by putting a new file in the old one's place.
 * A change of branch does the same to folders, so those above are watched too.
 */
export class InputWatcher implements InputListener {
  readonly #rules: FileRules;
  readonly #onChange: () => void;
  readonly #output: string | undefined;
  /** Every folder on the way to an input, each after its parent. One that is out of reach has no watcher. */
  readonly #watchers = new Map<string, FSWatcher | undefined>();
  readonly #files = new Set<string>();
  readonly #foldersOfFiles = new Set<string>();
  readonly #searchedFolders = new Set<string>();
  /** After an error, the cure may be a file that no run has read yet. */
  anyScriptCounts = false;

  /** `output` is a folder that each run writes, which must not start the next. */
  constructor(rules: FileRules, onChange: () => void, output?: string) {
    this.#rules = rules;
    this.#output = output && resolve(output);
    this.#onChange = onChange;
  }

  get isEmpty(): boolean {
    return this.#watchers.size === 0;
  }

  file(path: string): void {
    for (const name of [resolve(path), canonicalPath(path)]) {
      this.#files.add(name);
      this.#foldersOfFiles.add(dirname(name));
      this.#watch(dirname(name));
    }
  }

  folder(path: string): void {
    this.#searchedFolders.add(resolve(path));
    this.#watch(resolve(path));
  }

  close(): void {
    for (const watcher of this.#watchers.values()) watcher?.close();
  }

  #watch(folder: string): void {
    if (this.#watchers.get(folder)) return;
    if (dirname(folder) !== folder) this.#watch(dirname(folder));
    this.#watchers.set(folder, undefined);
    try {
      const watcher = watch(folder, (kind, name) => name && this.#hear(kind, join(folder, name)));
      this.#watchers.set(
        folder,
        watcher.on('error', () => this.#hear('rename', folder)),
      );
    } catch (error) {
      if (!OUT_OF_REACH.includes(errorCode(error))) throw fileError(error, 'watch', folder);
    }
  }

  #hear(kind: string, path: string): void {
    if (this.#output && isWithin(path, this.#output)) return;
    const isReplaced = kind === 'rename' && this.#watchers.has(path);
    if (isReplaced) this.#watchAfresh(path);
    if (isReplaced || this.#matters(path)) this.#onChange();
  }

  /** A watcher stays with the folder that it was given, and not with its name. */
  #watchAfresh(top: string): void {
    for (const [folder, watcher] of this.#watchers) {
      if (!isWithin(folder, top)) continue;
      watcher?.close();
      this.#watchers.set(folder, undefined);
      this.#watch(folder);
    }
  }

  #matters(path: string): boolean {
    if (this.#files.has(path)) return true;
    if (basename(path).startsWith('.')) return false;
    if (this.#searchedFolders.has(dirname(path)))
      return this.#rules.mayHoldSuites(path) || (pathKind(path) === 'folder' && !this.#searchedFolders.has(path));
    return this.anyScriptCounts && this.#foldersOfFiles.has(dirname(path)) && this.#rules.mayHoldSuites(path);
  }
}
