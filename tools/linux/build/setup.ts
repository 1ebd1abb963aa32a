import { existsSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../../../framework/input/input-error.ts';
import { fileError } from '../../io/system-error.ts';
import type { Folders } from './spec.ts';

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

/** Those that would move the build, perhaps into the user's tree, or build something that we cannot boot. */
const OUR_VARIABLES = /^(O|M|ARCH|KBUILD_(OUTPUT|EXTMOD)|KCONFIG_\w+|(abs_)?(src|obj)tree)$/;

export function checkMakeOptions(makeOptions: readonly string[]): void {
  for (const option of makeOptions) {
    const [, name] = /^([A-Za-z_][\w.-]*)\+?=/.exec(option) ?? [];
    if (name === undefined) throw new InputError(`--make_options takes NAME=VALUE, not "${option}"`);
    if (name === 'SUBARCH')
      throw new InputError('--make_options cannot set SUBARCH: --arch=i386 builds a 32-bit kernel');
    if (OUR_VARIABLES.test(name)) throw new InputError(`--make_options cannot set ${name}, which --kernel decides`);
  }
}
