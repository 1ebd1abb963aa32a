import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../io/package-root.ts';

/** One of the C files that ship in tools/linux/c. */
export function readC(path: string): string {
  return readFileSync(join(packageRoot(), 'tools/linux/c', path), 'utf8');
}
