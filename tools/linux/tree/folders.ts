import { existsSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../../../framework/input/input-error.ts';
import { fileError } from '../../io/system-error.ts';

export interface Folders {
  readonly tree: string;
  readonly buildDir: string;
}

/** A file that a tree must hold, and what its absence means. */
export type Landmark = readonly [path: string, meaning: string];

const LANDMARKS: readonly Landmark[] = [
  ['Kbuild', 'it is not the top of a Linux source tree'],
  ['Makefile', 'it is not the top of a Linux source tree'],
  ['arch/um/Makefile', 'it cannot be built as user-mode Linux'],
];

export const AWKWARD_FOR_MAKE = /[\s:;$#%*?=&|<>()[\]'"`\\]/;

/** The real path of a folder that may not exist yet. */
function realPathOf(path: string): string {
  return existsSync(path) ? realpathSync(path) : join(realPathOf(dirname(path)), basename(path));
}

function realTree(tree: string): string {
  try {
    if (statSync(tree).isDirectory()) return realpathSync(tree);
  } catch (error) {
    throw fileError(error, 'read', tree);
  }
  throw new InputError('it is a file; --kernel takes the folder of an unpacked Linux source tree', { file: tree });
}

/** Refuses folders that cannot work, having written nothing. Returns their real paths. */
export function checkKernelSetup(given: Folders, needs: readonly Landmark[] = []): Folders {
  const tree = realTree(given.tree);
  for (const [path, meaning] of [...LANDMARKS, ...needs]) {
    if (!existsSync(join(tree, path))) throw new InputError(`${meaning}: it has no ${path}`, { file: given.tree });
  }
  const buildDir = realPathOf(resolve(given.buildDir));
  const refuse = (why: string): InputError =>
    new InputError(`${why}; name another with --build_dir`, { file: buildDir });
  const holdsSource = (name: string): boolean => existsSync(join(buildDir, name));
  if (`${buildDir}/`.startsWith(`${tree}/`) && ['Kbuild', 'Kconfig'].some(holdsSource)) {
    throw refuse("the build folder is one of the kernel tree's own, which are never written to");
  }
  const awkward = AWKWARD_FOR_MAKE.exec(buildDir);
  if (awkward) throw refuse(`the kernel cannot be built in a folder with ${JSON.stringify(awkward[0])} in its path`);
  return { tree, buildDir };
}
