/** The programs that a build calls. */
import { spawnSync } from 'node:child_process';
import { accessSync, constants, realpathSync, statSync } from 'node:fs';
import { basename, delimiter, join, sep } from 'node:path';
import { InputError } from '../../../framework/input/input-error.ts';
import { stampOf } from '../tree/stamps.ts';

/** Left over from the user's own kernel work, these would steer our build. */
const FOREIGN_VARIABLES = /^(KBUILD_|KCONFIG_|(GNU)?MAKEFLAGS$|MFLAGS$|MAKELEVEL$|CROSS_COMPILE$|SUBARCH$)/;
/** Those that are left to steer it, as they would the user's own. */
const STEERING_VARIABLES = /FLAGS|^(LLVM|LOCALVERSION$|CPATH$|C_INCLUDE_PATH$|LIBRARY_PATH$|GCC_|COMPILER_PATH$)/;

export function buildEnvironment(): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(([name]) => !FOREIGN_VARIABLES.test(name));
  return {
    // The compiler is quicker for taking its memory in large pieces.
    GLIBC_TUNABLES: `glibc.malloc.hugetlb=1:glibc.malloc.top_pad=${16 << 20}`,
    ...Object.fromEntries(inherited),
    LC_ALL: 'C',
    // Python would keep its caches beside the tree's scripts.
    PYTHONDONTWRITEBYTECODE: '1',
  };
}

export function steeringVariables(): string[] {
  return Object.entries(buildEnvironment())
    .flatMap(([name, value]) => (STEERING_VARIABLES.test(name) ? [`${name}=${value}`] : []))
    .sort();
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function placesOf(tool: string): string[] {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return (tool.includes(sep) ? [tool] : folders.map((folder) => join(folder, tool))).filter(isProgram);
}

/** The compiler's and the linker's words, going by the variables that choose them: `CC=…`, `LLVM=1`, `LLVM=-17`. */
export function chosenTools(makeOptions: readonly string[]): { compiler: string[]; linker: string[] } {
  const given = (name: string): string | undefined =>
    makeOptions.findLast((option) => option.startsWith(`${name}=`))?.slice(name.length + 1);
  // The others count only on make's command line.
  const llvm = given('LLVM') ?? process.env.LLVM;
  const usual = (gnu: string, llvmName: string): string => {
    if (!llvm) return `${given('CROSS_COMPILE') ?? ''}${gnu}`;
    return `${llvm.endsWith('/') ? llvm : ''}${llvmName}${llvm.startsWith('-') ? llvm : ''}`;
  };
  const words = (command: string): string[] => command.trim().split(/\s+/);
  return { compiler: words(given('CC') ?? usual('gcc', 'clang')), linker: words(given('LD') ?? usual('ld', 'ld.lld')) };
}

/** Changes when the compiler, assembler or linker does, even if it gives the same version. */
export function toolchainIdentity(makeOptions: readonly string[]): string {
  const { compiler, linker } = chosenTools(makeOptions);
  const [program = '', ...args] = compiler;
  const version = spawnSync(program, [...args, '--version'], { env: buildEnvironment(), encoding: 'utf8' }).stdout;
  // A wrapper calls the next of its name on the path, so all of them count. A cache changes no object.
  const programs = [...compiler, ...linker, 'as'].flatMap(placesOf).map((path) => realpathSync(path));
  const stamps = [...new Set(programs)].filter((path) => basename(path) !== 'ccache').map(stampOf);
  return [version, ...stamps].join();
}

export function checkBuildTools(makeOptions: readonly string[]): void {
  if (process.platform !== 'linux' || process.arch !== 'x64') {
    throw new InputError(`user-mode Linux runs on x86-64 Linux, and this is ${process.arch} ${process.platform}`);
  }
  const { compiler, linker } = chosenTools(makeOptions);
  const needed = [...compiler.slice(0, 1), ...linker.slice(0, 1), 'make', 'flex', 'bison', 'bc', 'bash', 'flock'];
  const missing = needed.filter((tool) => placesOf(tool).length === 0);
  if (missing.length === 0) return;
  throw new InputError(
    `cannot build the kernel without ${missing.join(', ')}: not found on PATH\n` +
      'Debian and Ubuntu have the usual tools in: apt install build-essential flex bison bc util-linux',
  );
}

/** Without this the build would fail minutes later, on a header of the C library. */
export function check32BitLibrary(makeOptions: readonly string[]): void {
  const [program = '', ...args] = chosenTools(makeOptions).compiler;
  const input = '#include <errno.h>\n#include <stdio.h>\n';
  if (spawnSync(program, [...args, '-m32', '-fsyntax-only', '-xc', '-'], { input }).status === 0) return;
  throw new InputError(
    `cannot build a 32-bit kernel: ${program} -m32 finds no 32-bit C library\n` +
      'Debian and Ubuntu have it in: apt install gcc-multilib',
  );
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
