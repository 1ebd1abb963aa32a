import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../../io/package-root.ts';

/** One of our C files, by its path in tools/linux. */
export const pathOfC = (path: string): string => join(packageRoot(), 'tools/linux', path);

export const readC = (path: string): string => readFileSync(pathOfC(path), 'utf8');
