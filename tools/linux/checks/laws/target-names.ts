/** Which words on a command line stand for a board, or for a driver's file. */
import { existsSync, readdirSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { didYouMean } from '../../../../framework/input/did-you-mean.ts';
import { pathKind } from '../../../io/path-kind.ts';
import { readText } from '../../../io/read-file.ts';
import { tell } from '../../../io/streams.ts';
import type { KernelSettings, PatchRequest } from '../../settings.ts';
import { devicetreeSources, findBoard } from '../../tree/board-file.ts';
import { readPatch } from '../../tree/patch/read-patch.ts';
import { scanSource } from '../../tree/scan-source.ts';
import { definesSuites } from '../../tree/suite-files.ts';
import { TreeView } from '../../tree/tree-view.ts';

export const TARGET_NAMES = /\.(dts|dtb|c)$/i;

export const isBoardFile = (path: string): boolean => /\.dt[sb]$/i.test(path);

/** A file that is not there is one that a patch will add. One from outside the tree must name a compatible. */
export function isDriverFile(path: string): boolean {
  const liesInDrivers = /\/drivers\/.*\.c$/.test(resolve(path));
  if (!existsSync(path)) return liesInDrivers;
  return (
    path.endsWith('.c') && !definesSuites(path) && (liesInDrivers || scanSource(readText(path)).matches.length > 0)
  );
}

async function boardCalled(word: string, tree: string, patch: PatchRequest | undefined): Promise<string | undefined> {
  const architectures = pathKind(join(tree, 'arch')) === 'folder' ? readdirSync(join(tree, 'arch')) : [];
  const isCalledSo = (path: string): boolean => path.endsWith(`/${word.replace(/(\.dts)?$/, '.dts')}`);
  const names: string[] = [];
  for (const architecture of ['arm64', ...architectures.filter((one) => one !== 'arm64')]) {
    const boards = devicetreeSources(tree, architecture).filter((path) => path.endsWith('.dts'));
    if (boards.some(isCalledSo)) return join(tree, findBoard(word, new TreeView(tree)).path);
    names.push(...boards.map((path) => basename(path, '.dts')));
  }
  const added = [...(await readPatch(tree, patch)).changes.keys()].find(isCalledSo);
  if (added) return join(tree, added);
  const hint = didYouMean(basename(word, '.dts'), names);
  if (hint) tell(`there is no board "${word}"${hint}`);
  return undefined;
}

/** For a word that is no file here: a path from the top of the tree or from its arch/, or a board's bare name. */
export async function findInTree(
  word: string,
  { tree, patch }: Pick<KernelSettings, 'tree' | 'patch'>,
): Promise<string | undefined> {
  const top = resolve(tree);
  if (/[*?[:]/.test(word) || word.startsWith('/')) return undefined;
  if (TARGET_NAMES.test(word)) {
    const found = [join(top, word), join(top, 'arch', word)].find((path) => pathKind(path) === 'file');
    if (found) return found;
    if (patch && /^(drivers|arch)\//.test(word)) return join(top, word);
  }
  return /^[^/]*\.dts$|^[^./]*$/.test(word) || word.endsWith('.dts') ? boardCalled(word, top, patch) : undefined;
}
