import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { InputError } from '../../../framework/input/input-error.ts';
import { isBlob, readBlob } from '../../../framework/of/blob/read-blob.ts';
import { readSource, type SourceOptions } from '../../../framework/of/source/read-source.ts';
import type { Devicetree } from '../../../framework/of/tree.ts';
import { decodeText } from '../../io/encoding.ts';
import { pathKind } from '../../io/path-kind.ts';
import { readBytes } from '../../io/read-file.ts';
import { DISK } from './disk.ts';

const KERNEL_INCLUDES = 'scripts/dtc/include-prefixes';

/** The folder that the kernel's build includes from, for a file that lies in a kernel tree. */
function kernelIncludeDirs(file: string): string[] {
  for (let folder = resolve(file); folder !== dirname(folder); ) {
    folder = dirname(folder);
    const includes = join(folder, KERNEL_INCLUDES);
    if (existsSync(includes)) return [isAbsolute(file) ? includes : relative('.', includes)];
  }
  return [];
}

export type ReadOptions = Pick<SourceOptions, 'includeDirs' | 'defines' | 'symbols'>;

/** A board or an overlay, from source or from a blob. `-` is standard input. */
export function readDevicetreeFile(file: string, options: ReadOptions = {}): Devicetree {
  const bytes = readBytes(file);
  if (isBlob(bytes) || /\.dtbo?$/i.test(file)) return readBlob(bytes, file);
  const given = options.includeDirs ?? [];
  const missing = given.find((folder) => pathKind(folder) !== 'folder');
  if (missing !== undefined) throw new InputError('there is no such include folder', { file: missing });
  const includeDirs = [...given, ...kernelIncludeDirs(file)];
  return readSource(decodeText(bytes), { ...options, file, includeDirs, files: DISK });
}
