import { extname } from 'node:path';
import { InputError } from '../../../framework/input/input-error.ts';
import { isBlobContainer } from '../../../framework/of/blob/containers.ts';
import { decodeText } from '../../io/encoding.ts';
import { pathKind } from '../../io/path-kind.ts';
import { readUnpacked } from '../../io/read-file.ts';
import { type Board, walk } from '../board.ts';
import { splitPart } from '../dt/part-name.ts';
import { MAX_DEPTH } from '../summary/limits.ts';
import { readSummary } from '../summary/read-summary.ts';

export interface LoadOptions {
  readonly caseName?: string;
  readonly includeDirs?: readonly string[];
  readonly overlays?: readonly string[];
}

type Kind = 'dump' | 'scenario' | 'devicetree';

/** How a file is named in messages. */
export function shownName(file: string): string {
  return file === '-' ? 'standard input' : file;
}

function kindOf(file: string, bytes: Buffer, text: string): Kind {
  const extension = extname(file.replace(/\.gz$/i, ''));
  if (/^\.dt(s|si|so|b|bo)$/i.test(extension) || isBlobContainer(bytes)) return 'devicetree';
  if (extension === '.clk' || /^[ \t]*clock \S+ [a-z-]+ \w+=/m.test(text)) return 'scenario';
  return text.trimStart().startsWith('/dts-v1/') ? 'devicetree' : 'dump';
}

/** Reads a dump, a scenario case or a devicetree, and loads only the reader that it needs. */
export async function loadBoard(file: string, options: LoadOptions = {}): Promise<Board> {
  const { caseName, includeDirs = [], overlays = [] } = options;
  const namesTree = (file !== '-' && pathKind(file) === 'folder') || splitPart(file).part !== undefined;
  const bytes = namesTree ? Buffer.alloc(0) : readUnpacked(file);
  const text = decodeText(bytes);
  const kind = namesTree ? 'devicetree' : kindOf(file, bytes, text);
  const place = { file: shownName(file) };
  if (overlays.length > 0 && kind !== 'devicetree')
    throw new InputError(`it is a ${kind}, so it takes no overlay`, place);
  if (kind === 'scenario') return (await import('./scenario-case.ts')).boardAfterCase(text, place.file, caseName);
  if (caseName !== undefined) throw new InputError(`it is a ${kind}, so it has no case "${caseName}"`, place);
  if (kind === 'dump') return readSummary(text, place.file);
  if (file === '-') throw new InputError('a devicetree must be given as a file', place);
  const board = (await import('./devicetree.ts')).boardFromDevicetree(file, includeDirs, overlays);
  if (walk(board.tops).some(({ depth }) => depth > MAX_DEPTH)) {
    throw new InputError(`its clock tree is deeper than the limit of ${MAX_DEPTH}`, place);
  }
  return board;
}
