import { realpathSync } from 'node:fs';
import { isAbsolute, normalize, relative } from 'node:path';
import type { SourceFiles } from '../../../framework/of/source/includes.ts';
import { pathKind } from '../../io/path-kind.ts';
import { readBytes, readText } from '../../io/read-file.ts';

export const DISK: SourceFiles = {
  find(path) {
    if (pathKind(path) !== 'file') return undefined;
    // After a symbolic link, `..` leads somewhere else than the path's spelling suggests.
    const tidy = path.includes('..') ? realpathSync.native(path) : normalize(path);
    return isAbsolute(path) ? tidy : relative('.', tidy).replace(/^-$/, './-');
  },
  readText,
  readBytes,
};
