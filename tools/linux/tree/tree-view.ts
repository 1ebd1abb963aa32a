import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathKind } from '../../io/path-kind.ts';
import { ABSENT, digestOf } from './stamps.ts';

/** The files that a patch changes, by their paths in the tree. Null is one that it removes. */
export type TreeChanges = ReadonlyMap<string, Buffer | null>;

export const NO_CHANGES: TreeChanges = new Map();

/** A kernel tree as it would be with some changes, which are never written to it. Paths may also be absolute. */
export class TreeView {
  readonly tree: string;
  readonly changes: TreeChanges;
  readonly #hashes = new Map<string, string>();

  constructor(tree: string, changes: TreeChanges = NO_CHANGES) {
    this.tree = tree;
    this.changes = changes;
  }

  /** Undefined if there is no such file. */
  read(path: string): Buffer | undefined {
    if (this.changes.has(path)) return this.changes.get(path) ?? undefined;
    try {
      return readFileSync(resolve(this.tree, path));
    } catch {
      return undefined;
    }
  }

  text(path: string): string {
    return this.read(path)?.toString() ?? '';
  }

  isFolder(path: string): boolean {
    return pathKind(resolve(this.tree, path)) === 'folder';
  }

  /** Those that another view of the same tree has otherwise, or lacks. */
  filesUnlike(other: TreeView): string[] {
    return [...new Set([...this.changes.keys(), ...other.changes.keys()])].filter((path) => {
      const [own, others] = [this.read(path), other.read(path)];
      return own && others ? !own.equals(others) : own !== others;
    });
  }

  /** Of the file as it was when this view first looked at it. */
  hash(path: string): string {
    let hash = this.#hashes.get(path);
    if (hash === undefined) {
      const content = this.read(path);
      hash = content ? digestOf(content) : ABSENT;
      this.#hashes.set(path, hash);
    }
    return hash;
  }

  /** Every file that has been hashed, which is all that a build depends on. */
  get consulted(): string[] {
    return [...this.#hashes.keys()].map((path) => resolve(this.tree, path));
  }
}
