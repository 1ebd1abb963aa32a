import { join } from 'node:path';
import { BUILD_DIR, LINUX } from './linux.ts';
import { LinuxCopy } from './linux-copy.ts';

export const editableCopy = (): LinuxCopy => new LinuxCopy(LINUX, join(BUILD_DIR, 'tree'));

/** Each tree gets a kernel of its own, so every test of C suites uses this one, whether or not it edits it. */
export const editableTree = (): string => editableCopy().path;
