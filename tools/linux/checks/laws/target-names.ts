/** Which words on a command line stand for a board, or for a driver's file. */
import { existsSync, readdirSync } from 'node:fs';
import { basename, join, relative, resolve } from 'node:path';
import { didYouMean } from '../../../../framework/input/did-you-mean.ts';
import { matchesParts } from '../../../io/glob.ts';
import { pathKind } from '../../../io/path-kind.ts';
import { readText } from '../../../io/read-file.ts';
import { tell } from '../../../io/streams.ts';
import { walkFolder } from '../../../io/walk-folder.ts';
import type { Found } from '../../../run/suite-files.ts';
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

/** The C files that a shell would find for `glob`, if it were in the tree. */
function filesLike(glob: string, top: string): string[] {
  const pattern = glob.split('/');
  const firstWild = pattern.findIndex((part) => /[*?[]/.test(part));
  const folder = join(top, ...pattern.slice(0, firstWild));
  if (pathKind(folder) !== 'folder') return [];
  const matches = (path: string): boolean => matchesParts(pattern, relative(top, path).split('/'));
  return walkFolder(folder).files.filter((path) => path.endsWith('.c') && matches(path));
}

/**
 * For a word that is no file here: a path from the top of the tree or from its arch/, a folder or a glob in its
 * drivers/, or a board's bare name.
 */
export async function findInTree(
  word: string,
  { tree, patch }: Pick<KernelSettings, 'tree' | 'patch'>,
): Promise<string[]> {
  const top = resolve(tree);
  if (word.startsWith('drivers/') && /[*?[]/.test(word)) return filesLike(word.replace(/\/$/, ''), top);
  if (word.startsWith('drivers/') && pathKind(join(top, word)) === 'folder') return [join(top, word)];
  if (/[*?[:]/.test(word) || word.startsWith('/')) return [];
  if (TARGET_NAMES.test(word)) {
    const found = [join(top, word), join(top, 'arch', word)].find((path) => pathKind(path) === 'file');
    if (found) return [found];
    if (patch && /^(drivers|arch)\//.test(word)) return [join(top, word)];
  }
  const board = (/^[^/]*\.dts$|^[^./]*$/.test(word) || word.endsWith('.dts')) && (await boardCalled(word, top, patch));
  return board ? [board] : [];
}

/** A folder that holds suites or scenarios stands for those. Any other stands for its drivers, and their helpers. */
export function driversInFolders({ roots, files, passedOver }: Found): string[] {
  return roots.flatMap((root) => {
    const isInside = (path: string): boolean => !relative(root, path).startsWith('..');
    const drivers = passedOver.filter((path) => isInside(path) && path.endsWith('.c') && isDriverFile(path));
    if (!files.some(({ path, named }) => !named && isInside(path))) return drivers;
    if (drivers.length > 0)
      tell(`${root} holds tests, so its drivers are not run; name its folders or files for those`);
    return [];
  });
}
