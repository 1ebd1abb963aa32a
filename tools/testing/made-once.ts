import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { scratch } from './front-door.ts';

/** For a folder that takes runs of the command to make: the first test has it made, and every test gets its own copy. */
export function madeOnce(make: () => string): () => string {
  let files: Record<string, Uint8Array> | undefined;
  return () => {
    files ??= filesIn(make());
    return scratch(files);
  };
}

function filesIn(folder: string): Record<string, Uint8Array> {
  const paths = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => join(parentPath, name));
  return Object.fromEntries(paths.map((path) => [relative(folder, path), readFileSync(path)]));
}
