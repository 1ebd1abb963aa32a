/** What kind of place the command was run in. */
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { canonicalPath } from '../io/path-kind.ts';
import { readText } from '../io/read-file.ts';

const KERNEL_MARKS = ['Kconfig', 'Makefile', 'scripts/kconfig'];

export const isKernelTree = (folder: string): boolean => KERNEL_MARKS.every((mark) => existsSync(join(folder, mark)));

function nearest(path: string, wanted: (folder: string) => boolean): string | undefined {
  if (wanted(path)) return path;
  return dirname(path) === path ? undefined : nearest(dirname(path), wanted);
}

/** The top of the kernel tree that holds `path`. */
export const kernelTreeAround = (path: string): string | undefined => nearest(canonicalPath(path), isKernelTree);

/** Whether the current folder belongs to an npm package other than kunit-ts, and not to a kernel tree within one. */
export function isUsersProject(): boolean {
  const top = nearest(process.cwd(), (folder) => existsSync(join(folder, 'package.json')) || isKernelTree(folder));
  if (top === undefined || isKernelTree(top)) return false;
  return !/"name"\s*:\s*"kunit-ts"/.test(readText(join(top, 'package.json')));
}
