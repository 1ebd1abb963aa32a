import { realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { readText } from '../../io/read-file.ts';

const COMMENT = /\/\*[\s\S]*?\*\/|\/\/.*/g;
const REGISTERS_SUITES = /\bkunit_test_(init_section_)?suites?\s*\(/;

export const definesSuites = (path: string): boolean => REGISTERS_SUITES.test(readText(path).replace(COMMENT, ''));

/** The file's own name is kept, since it may be a link. */
export const ownPath = (path: string): string => join(realpathSync(dirname(resolve(path))), basename(path));
