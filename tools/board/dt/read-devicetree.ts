import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { counted } from '../../../framework/input/counted.ts';
import { InputError } from '../../../framework/input/input-error.ts';
import { blobsIn, isBlobContainer } from '../../../framework/of/blob/containers.ts';
import { readBlob } from '../../../framework/of/blob/read-blob.ts';
import { readSource, type SourceOptions } from '../../../framework/of/source/read-source.ts';
import type { Devicetree } from '../../../framework/of/tree.ts';
import { decodeText } from '../../io/encoding.ts';
import { pathKind } from '../../io/path-kind.ts';
import { readUnpacked } from '../../io/read-file.ts';
import { DISK } from './disk.ts';
import { partName, splitPart } from './part-name.ts';
import { readTreeFolder } from './read-folder.ts';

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

/** One of the trees in a file. It is read only when wanted, so that a bad one does not hide the others. */
export interface NamedTree {
  /** The file, or `FILE#2` for the second of several blobs in it. */
  readonly name: string;
  read(): Devicetree;
}

function readSourceFile(file: string, bytes: Buffer, options: ReadOptions): Devicetree {
  const given = options.includeDirs ?? [];
  const missing = given.find((folder) => pathKind(folder) !== 'folder');
  if (missing !== undefined) throw new InputError('there is no such include folder', { file: missing });
  const includeDirs = [...given, ...kernelIncludeDirs(file)];
  return readSource(decodeText(bytes), { ...options, file, includeDirs, files: DISK });
}

/** A FIT image has the format of a devicetree, and would pass every check with its boards unread. */
function readBoardBlob(bytes: Uint8Array, file: string): Devicetree {
  const tree = readBlob(bytes, file);
  const { children, properties } = tree.root;
  if (children.some(({ name }) => name === 'images') && properties.some(({ name }) => name === 'timestamp')) {
    throw new InputError("it is a FIT image; take its devicetrees out with U-Boot's dumpimage", { file });
  }
  return tree;
}

function treesInFile(file: string, options: ReadOptions): NamedTree[] {
  if (file !== '-' && pathKind(file) === 'folder') return [{ name: file, read: () => readTreeFolder(file) }];
  const bytes = readUnpacked(file);
  if (!isBlobContainer(bytes) && !/\.dtbo?(\.gz)?$/i.test(file)) {
    return [{ name: file, read: () => readSourceFile(file, bytes, options) }];
  }
  return blobsIn(bytes, file).map((blob, index, all) => {
    const name = all.length > 1 ? partName(file, index + 1) : file;
    return { name, read: () => readBoardBlob(blob, name) };
  });
}

/** The boards or overlays in a source, a file of blobs, or a copy of /proc/device-tree. `-` is standard input. */
export function devicetreesIn(name: string, options: ReadOptions = {}): NamedTree[] {
  const { file, part } = splitPart(name);
  const trees = treesInFile(file, options);
  if (part === undefined) return trees;
  const chosen = trees[part - 1];
  if (!chosen)
    throw new InputError(`it holds ${counted(trees.length, 'devicetree')}, so there is no #${part}`, { file });
  return [chosen];
}

/** For a command that takes one tree. */
export function readDevicetreeFile(file: string, options: ReadOptions = {}): Devicetree {
  const trees = devicetreesIn(file, options);
  const [first] = trees;
  if (first && trees.length === 1) return first.read();
  throw new InputError(`it holds ${trees.length} blobs; name one, from ${first?.name} to ${trees.at(-1)?.name}`, {
    file,
  });
}
