import { pathKind } from '../../io/path-kind.ts';

/** How one of a file's several blobs is named, to the user and by the user. They count from 1. */
export const partName = (file: string, part: number): string => `${file}#${part}`;

/** A file whose own name ends so is taken as it is. */
export function splitPart(name: string): { readonly file: string; readonly part?: number } {
  const [, file, part] = /^(.+)#(\d+)$/s.exec(name) ?? [];
  return file && !pathKind(name) && pathKind(file) === 'file' ? { file, part: Number(part) } : { file: name };
}
