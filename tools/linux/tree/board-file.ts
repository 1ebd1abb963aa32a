/** From what the user calls a board to its devicetree. */

import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { didYouMean } from '../../../framework/input/did-you-mean.ts';
import { InputError, type Place } from '../../../framework/input/input-error.ts';
import { isBlob, readBlob } from '../../../framework/of/blob/read-blob.ts';
import { writeBlob } from '../../../framework/of/blob/write-blob.ts';
import type { SourceFiles } from '../../../framework/of/source/includes.ts';
import type { Devicetree } from '../../../framework/of/tree.ts';
import { decodeStrings } from '../../../framework/of/values.ts';
import { decodeText } from '../../io/encoding.ts';
import { pathKind } from '../../io/path-kind.ts';
import { readBytes } from '../../io/read-file.ts';
import { walkFolder } from '../../io/walk-folder.ts';
import { Cached } from './cache.ts';
import { ownPath } from './suite-files.ts';
import type { TreeView } from './tree-view.ts';

export interface MadeUp {
  /** What it was made up from, in words. */
  readonly origin: string;
  /** The arguments for `kunit tree` that make it up again. */
  readonly words: string;
  /** Whether its driver probed on it. */
  readonly runs: boolean;
}

export interface BoardFile {
  /** Such as `rk3568-rock-3a`. */
  readonly name: string;
  /** From the top of the tree, if it lies in it. */
  readonly path: string;
  /** Its devicetree's text, for a board that is in no file. */
  readonly source?: string;
  readonly madeUp?: MadeUp;
  /** Files from outside drivers/clk to take as its clock drivers. */
  readonly drivers?: readonly string[];
}

/** The property of the root in which a board names such files itself. */
export const DRIVERS_PROPERTY = 'kunit-ts,drivers';

const FIRST_ARCHITECTURES = ['arm64', 'riscv', 'arm', 'mips', 'loongarch', 'arc', 'powerpc'];

/** Those with the most clock drivers come first. */
export const architecturesOf = (tree: string): string[] => [
  ...new Set([
    ...FIRST_ARCHITECTURES,
    ...(existsSync(join(tree, 'arch')) ? readdirSync(join(tree, 'arch')).sort() : []),
  ]),
];

/** Every .dts, .dtsi and .dtso of one architecture, from the top of the tree. */
export function devicetreeSources(tree: string, architecture: string): string[] {
  const folder = join(tree, 'arch', architecture, 'boot/dts');
  const files = existsSync(folder) ? walkFolder(folder).files : [];
  return files.filter((file) => /\.dts[io]?$/.test(file)).map((file) => file.slice(tree.length + 1));
}

function inTree(path: string, tree: string): string {
  const inside = relative(tree, path);
  return inside.startsWith('..') ? path : inside;
}

export const boardAt = (path: string): BoardFile => ({ name: basename(path).replace(/\.dt[sb]$/i, ''), path });

/** `given` is a path from `from` or from the top of the tree. The result is from the top, or absolute if it lies outside. */
export function findDriver(given: string, view: TreeView, from = '.', place?: Place): string {
  for (const path of [from, view.tree].map((top) => resolve(top, given))) {
    const found = inTree(pathKind(path) === 'file' ? ownPath(path) : path, view.tree);
    if (view.read(found)) return found;
  }
  const reason = `no such file${view.changes.size > 0 ? ', even with the patch' : ''}`;
  throw place ? new InputError(`${given}: ${reason}`, place) : new InputError(reason, { file: given });
}

export function driversNamedBy({ path, drivers = [] }: BoardFile, { root }: Devicetree, view: TreeView): string[] {
  const property = root.properties.find(({ name }) => name === DRIVERS_PROPERTY);
  const [folder, place] = [dirname(resolve(view.tree, path)), property?.place ?? { file: path }];
  const own = property ? decodeStrings(property.value) : [];
  return [...drivers, ...own.map((file) => findDriver(file, view, folder, place))];
}

/** `given` is a path from `from`, from the top of the tree or from its arch/, or else a board's bare name. */
export function findBoard(given: string, view: TreeView, from = '.', place?: Place): BoardFile {
  const { tree, changes } = view;
  if (given.includes('/') || /\.dt[sb]$/i.test(given)) {
    const path = [from, tree, join(tree, 'arch')]
      .map((top) => resolve(top, given))
      .find((one) => pathKind(one) === 'file');
    if (path) return boardAt(inTree(realpathSync(path), tree));
  }
  const wanted = `/${given.replace(/(\.dts)?$/, '.dts')}`;
  const added = [...changes.keys()].find((path) => `/${path}`.endsWith(wanted));
  if (added) return boardAt(added);
  const known: string[] = [];
  for (const architecture of architecturesOf(tree)) {
    const boards = devicetreeSources(tree, architecture).filter((path) => path.endsWith('.dts'));
    const found = boards.filter((path) => path.endsWith(wanted));
    if (found.length > 1) throw new InputError(`"${given}" names more than one board:\n${found.join('\n')}`, place);
    if (found[0]) return boardAt(found[0]);
    known.push(...boards.map((path) => boardAt(path).name));
  }
  const like = known.filter((name) => name.includes(given)).slice(0, 5);
  const hint = didYouMean(boardAt(given).name, known) || (like.length > 0 ? `; it has ${like.join(', ')}` : '');
  throw new InputError(`there is no such file, and ${tree} has no board "${given}"${hint}`, place);
}

/** Reads through the view, and notes what it has read. */
function filesOf(view: TreeView, inputs: Record<string, string>): SourceFiles {
  const read = (path: string): Buffer => {
    inputs[path] = view.hash(path);
    return view.read(path) ?? readBytes(resolve(view.tree, path));
  };
  return {
    find(given) {
      const path = resolve(view.tree, given);
      if (view.changes.get(inTree(path, view.tree))) return inTree(path, view.tree);
      const asSpelt = given.startsWith('/') ? given : `${view.tree}/${given}`;
      return pathKind(asSpelt) === 'file' ? inTree(realpathSync.native(asSpelt), view.tree) : undefined;
    },
    readText: (path) => decodeText(read(path)),
    readBytes: read,
  };
}

/** Unlike a blob, the result says which cells are phandles. */
export function compileBoard(path: string, view: TreeView, files = filesOf(view, {})): Promise<Devicetree> {
  return compileText(files.readText(path), path, view, files);
}

/** `file` names the text in errors. */
export async function compileText(
  text: string,
  file: string,
  view: TreeView,
  files = filesOf(view, {}),
): Promise<Devicetree> {
  const { readSource } = await import('../../../framework/of/source/read-source.ts');
  return readSource(text, { file, includeDirs: ['scripts/dtc/include-prefixes', 'include', '.'], files });
}

/** A source is compiled once for as long as none of its files changes. */
export async function readBoard({ path, source }: BoardFile, view: TreeView, buildDir: string): Promise<Devicetree> {
  if (source !== undefined) return compileText(source, path, view);
  const inputs: Record<string, string> = {};
  const files = filesOf(view, inputs);
  const bytes = files.readBytes(path);
  if (isBlob(bytes) || /\.dtb$/i.test(path)) return readBlob(bytes, path);

  const key = [view.tree, path, [...view.changes.keys()]];
  const cached = new Cached<{ inputs: typeof inputs; blob: string }>(buildDir, 'devicetree', key);
  const kept = cached.find((one) => Object.entries(one.inputs).every(([input, hash]) => view.hash(input) === hash));
  if (kept) return readBlob(Buffer.from(kept.blob, 'base64'), path);
  const devicetree = await compileBoard(path, view, files);
  cached.keep({ inputs, blob: writeBlob(devicetree).toString('base64') });
  return devicetree;
}
