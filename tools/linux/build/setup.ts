import { accessSync, constants, existsSync, realpathSync, statSync } from 'node:fs';
import { basename, delimiter, dirname, join, resolve, sep } from 'node:path';
import { InputError } from '../../../framework/input/input-error.ts';
import { fileError } from '../../io/system-error.ts';

export interface Folders {
  readonly tree: string;
  readonly buildDir: string;
}

/** What a tree must hold, and what its absence means. */
const LANDMARKS = [
  ['Kbuild', 'it is not the top of a Linux source tree'],
  ['Makefile', 'it is not the top of a Linux source tree'],
  ['drivers/clk/clk.c', 'it is not a whole Linux source tree'],
  ['arch/um/Makefile', 'it cannot be built as user-mode Linux'],
  ['include/kunit/clk.h', 'it is older than Linux 6.12, which brought the clk test helpers'],
] as const;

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
export function checkKernelSetup(given: Folders): Folders {
  const tree = realTree(given.tree);
  for (const [path, meaning] of LANDMARKS) {
    if (!existsSync(join(tree, path))) throw new InputError(`${meaning}: it has no ${path}`, { file: given.tree });
  }
  const buildDir = realPathOf(resolve(given.buildDir));
  const refuse = (why: string): InputError =>
    new InputError(`${why}; name another with --build_dir`, { file: buildDir });
  if ((buildDir + sep).startsWith(tree + sep)) {
    throw refuse('the build folder lies inside the kernel tree, which is never written to');
  }
  const awkward = /[\s:;$#%*?=&|<>()[\]'"`\\]/.exec(buildDir);
  if (awkward) throw refuse(`the kernel cannot be built in a folder with ${JSON.stringify(awkward[0])} in its path`);
  return { tree, buildDir };
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function isInstalled(tool: string): boolean {
  if (tool.includes(sep)) return isProgram(tool);
  return (process.env.PATH ?? '').split(delimiter).some((folder) => isProgram(join(folder, tool)));
}

/** The programs that the build calls, going by the variables that choose them: `CC=…`, `LLVM=1`, `LLVM=-17`. */
function neededTools(makeOptions: readonly string[]): string[] {
  const settingOf = (name: string): string | undefined =>
    makeOptions.findLast((option) => option.startsWith(`${name}=`))?.slice(name.length + 1) ?? process.env[name];
  const llvm = settingOf('LLVM');
  const named = (gnu: string, llvmName: string): string => {
    if (!llvm) return gnu;
    return `${llvm.endsWith('/') ? llvm : ''}${llvmName}${llvm.startsWith('-') ? llvm : ''}`;
  };
  // Unlike LLVM, these count only on make's command line.
  const chosen = (variable: string, usual: string): string =>
    makeOptions.some((option) => option.startsWith(`${variable}=`))
      ? (settingOf(variable)?.split(' ')[0] ?? usual)
      : usual;
  return [
    chosen('CC', named('gcc', 'clang')),
    chosen('LD', named('ld', 'ld.lld')),
    ...['make', 'flex', 'bison', 'bc', 'bash', 'flock'],
  ];
}

/** Those that would move the build, perhaps into the user's tree, or build something that we cannot boot. */
const OUR_VARIABLES = /^(O|M|ARCH|SUBARCH|KBUILD_(OUTPUT|EXTMOD)|KCONFIG_\w+|(abs_)?(src|obj)tree)$/;

export function checkMakeOptions(makeOptions: readonly string[]): void {
  for (const option of makeOptions) {
    const [, name] = /^([A-Za-z_][\w.-]*)\+?=/.exec(option) ?? [];
    if (name === undefined) throw new InputError(`--make_options takes NAME=VALUE, not "${option}"`);
    if (OUR_VARIABLES.test(name)) throw new InputError(`--make_options cannot set ${name}, which --kernel decides`);
  }
}

export function checkBuildTools(makeOptions: readonly string[]): void {
  if (process.platform !== 'linux' || process.arch !== 'x64') {
    throw new InputError(`user-mode Linux runs on x86-64 Linux, and this is ${process.arch} ${process.platform}`);
  }
  const missing = neededTools(makeOptions).filter((tool) => !isInstalled(tool));
  if (missing.length === 0) return;
  throw new InputError(
    `cannot build the kernel without ${missing.join(', ')}: not found on PATH\n` +
      'Debian and Ubuntu have the usual tools in: apt install build-essential flex bison bc util-linux',
  );
}
