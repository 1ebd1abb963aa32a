import { type Dirent, readdirSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { pathKind } from './path-kind.ts';
import { fileError } from './system-error.ts';

export interface Walk {
  readonly files: string[];
  readonly folders: string[];
}

/**
 * The project's files at any depth below `root`, in the order of their names: nothing hidden, and no installed package.
 * Symbolic links are followed, and a folder that two paths lead to is entered once.
 */
export function walkFolder(root: string, skips: (folder: string) => boolean = () => false): Walk {
  const walk: Walk = { files: [], folders: [] };
  const entered = new Set<string>();

  function entriesIn(folder: string): Dirent[] {
    try {
      const real = realpathSync(folder);
      if (entered.has(real)) return [];
      entered.add(real);
      walk.folders.push(folder);
      return readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
    } catch (error) {
      throw fileError(error, 'read', folder);
    }
  }

  function enter(folder: string): void {
    for (const entry of entriesIn(folder)) {
      const [{ name }, path] = [entry, join(folder, entry.name)];
      if (name.startsWith('.') || name === 'node_modules') continue;
      if (entry.isFile() || pathKind(path) !== 'folder') walk.files.push(path);
      else if (!skips(path)) enter(path);
    }
  }

  enter(root);
  return walk;
}
