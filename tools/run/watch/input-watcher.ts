import { statSync } from 'node:fs';
import { basename, dirname, resolve, sep } from 'node:path';
import Watchpack from 'watchpack';
import { canonicalPath, pathKind } from '../../io/path-kind.ts';
import { tell } from '../../io/streams.ts';
import { errorCode } from '../../io/system-error.ts';
import type { InputListener } from '../engine.ts';
import type { FileRules } from '../suite-files.ts';

/** A folder whose name is still a file's, or that is closed to this user. */
const OUT_OF_REACH: readonly unknown[] = ['ENOTDIR', 'EACCES'];
const INODE_CHECK_MS = 500;

function inodeOf(folder: string): number | undefined {
  try {
    return statSync(folder).ino;
  } catch {
    return undefined;
  }
}

/** Tells which of the changes in the folders of a run's inputs call for another run. */
export class InputWatcher implements InputListener {
  readonly #rules: FileRules;
  readonly #onChange: () => void;
  readonly #isOutput: (path: string) => boolean;
  readonly #watchpack: InstanceType<typeof Watchpack>;
  /** Of every watched folder. */
  readonly #inodes = new Map<string, number | undefined>();
  readonly #inodeCheck = setInterval(() => this.#followReplacedFolders(), INODE_CHECK_MS).unref();
  readonly #files = new Set<string>();
  readonly #searchedFolders = new Set<string>();
  /** After an error, the cure may be a file that no run has read yet. */
  anyScriptCounts = false;

  /** `output` is a folder that each run writes, which must not start the next. */
  constructor(rules: FileRules, onChange: () => void, output?: string) {
    this.#rules = rules;
    this.#onChange = onChange;
    this.#isOutput = (path) => output !== undefined && (path + sep).startsWith(resolve(output) + sep);
    this.#watchpack = new Watchpack({ depth: 0, ignored: this.#isOutput })
      .on('change', (path) => this.#matters(path) && onChange())
      .on('error', (error) => OUT_OF_REACH.includes(errorCode(error)) || tell(`cannot watch: ${error}`));
  }

  get isEmpty(): boolean {
    return this.#inodes.size === 0;
  }

  file(path: string): void {
    for (const name of [resolve(path), canonicalPath(path)]) {
      this.#files.add(name);
      this.#watch(dirname(name));
    }
  }

  folder(path: string): void {
    this.#searchedFolders.add(resolve(path));
    this.#watch(resolve(path));
  }

  close(): void {
    clearInterval(this.#inodeCheck);
    this.#watchpack.close();
  }

  #watch(folder: string): void {
    if (this.#inodes.has(folder) || this.#isOutput(folder)) return;
    this.#inodes.set(folder, inodeOf(folder));
    this.#watchpack.add({ directories: [folder], startTime: Date.now() });
  }

  /** A watch stays with its folder, and hears nothing when one further up is renamed and another takes its place. */
  #followReplacedFolders(): void {
    if ([...this.#inodes].every(([folder, inode]) => inodeOf(folder) === inode)) return;
    const folders = [...this.#inodes.keys()];
    this.#inodes.clear();
    this.#watchpack.watch({});
    for (const folder of folders) this.#watch(folder);
    this.#onChange();
  }

  #matters(path: string): boolean {
    if (this.#files.has(path)) return true;
    if (basename(path).startsWith('.')) return false;
    if (this.#searchedFolders.has(dirname(path)))
      return this.#rules.mayHoldSuites(path) || (pathKind(path) === 'folder' && !this.#searchedFolders.has(path));
    return this.anyScriptCounts && this.#rules.mayHoldSuites(path);
  }
}
