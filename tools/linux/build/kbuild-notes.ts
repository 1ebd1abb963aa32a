/** Reads what kbuild noted of a build: the command and the inputs of `x` are in `.x.cmd`. */
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join, normalize, resolve } from 'node:path';
import type { KernelFolders } from './spec.ts';

/** An input is named by its path in the tree, or by an absolute path if it lies elsewhere. */
export interface Target {
  /** In the objects folder. */
  readonly path: string;
  readonly inputs: readonly string[];
}

export interface Notes {
  readonly targets: readonly Target[];
  /** Those that kbuild went into, by their path in the tree. */
  readonly folders: readonly string[];
}

/** Thousands of empty files, one for each option. */
const OPTION_FILES = 'include/config';
const PATH_IN_A_NOTE = /(?<=[\s=<"']|-I)\/[^\s;:="'()<>|]+/g;

const noteOf = ({ objects }: KernelFolders, path: string): string =>
  join(objects, dirname(path), `.${basename(path)}.cmd`);

/** The command as kbuild saved it, with `$` and `#` escaped for make. */
export function savedCommand(kernel: KernelFolders, path: string): string | undefined {
  const note = noteOf(kernel, path);
  return existsSync(note) ? /^\S+ := (.*)/.exec(readFileSync(note, 'utf8'))?.[1] : undefined;
}

/** `known` spares work and memory, since most notes name the same few hundred headers. */
export function readTarget(kernel: KernelFolders, path: string, known = new Map<string, string>()): Target {
  const { mirror, objects } = kernel;
  const inputAt = (given: string): string => {
    let input = known.get(given);
    if (input === undefined) {
      // ccache may have made the paths relative.
      const file = given.startsWith('../') ? resolve(objects, given) : given;
      if (file.startsWith(`${objects}/`)) input = '';
      else input = file.startsWith(`${mirror}/`) ? normalize(`.${file.slice(mirror.length)}`) : file;
      known.set(given, input);
    }
    return input;
  };
  const text = readFileSync(noteOf(kernel, path), 'utf8');
  const commandEnd = text.indexOf('\n');
  const named = (text.slice(0, commandEnd).match(PATH_IN_A_NOTE) ?? []).filter((file) => file.startsWith(`${mirror}/`));
  const read = text.slice(commandEnd).match(/(?<= )(\.\.)?\/[^\s:]+/g) ?? [];
  return { path, inputs: [...named, ...read].map(inputAt).filter(Boolean) };
}

export function readNotes(kernel: KernelFolders): Notes {
  const [targets, folders]: [Target[], string[]] = [[], []];
  const known = new Map<string, string>();
  const visit = (folder: string): void => {
    folders.push(folder);
    for (const item of readdirSync(join(kernel.objects, folder), { withFileTypes: true })) {
      const path = join(folder, item.name);
      const [, made] = /^\.(.+)\.cmd$/.exec(item.name) ?? [];
      if (made) targets.push(readTarget(kernel, join(folder, made), known));
      else if (item.isDirectory() && path !== OPTION_FILES) visit(path);
    }
  };
  if (existsSync(kernel.objects)) visit('.');
  return { targets, folders };
}

/** The objects in one of kbuild's archives, from the objects folder. */
export function membersOf({ objects }: KernelFolders, archive: string): string[] {
  if (!existsSync(join(objects, archive))) return [];
  return execFileSync('ar', ['t', archive], { cwd: objects, encoding: 'utf8' }).trim().split('\n').map(normalize);
}

function kconfigFiles({ mirror, objects }: KernelFolders): string[] {
  const note = join(objects, OPTION_FILES, 'auto.conf.cmd');
  const listed = existsSync(note) ? readFileSync(note, 'utf8').match(/(?<=^\t)\S+(?= \\$|$)/gm) : [];
  return (listed ?? []).map((path) => normalize(path.replace(`${mirror}/`, '')));
}

/** Kbuild reads Makefiles, scripts and tables without a note of it. These folders have some, yet get no objects. */
const UNVISITED_FOLDERS = ['scripts', 'arch/um', 'arch/x86', 'arch/x86/entry/syscalls', 'arch/x86/tools'];
const HEADER_LISTS = ['include/asm-generic', 'include/uapi/asm-generic', 'arch/um/include/asm', 'arch/x86/include/asm'];
/** Either noted when they are read, or never read. */
const NOTED_OR_UNREAD = /^[.#]|~$|\.([chSoa]|rs|ko|dts[io]?|clk|orig|rej|patch|rst)$/;
/** The top folder is where users leave their logs and reports. */
const READ_AT_THE_TOP = /^(Makefile|Kbuild|Kconfig|localversion)/;

/** Every file that the build may have read, and every folder in which a new file could change it. */
export function inputsOf({ targets, folders }: Notes, kernel: KernelFolders): Set<string> {
  const inputs = new Set(kconfigFiles(kernel));
  for (const target of targets) for (const input of target.inputs) inputs.add(input);
  for (const input of [...inputs]) if (input.endsWith('.h')) inputs.add(dirname(input));
  for (const folder of new Set([...folders, ...UNVISITED_FOLDERS, ...HEADER_LISTS])) {
    if (!existsSync(join(kernel.mirror, folder, '/'))) continue;
    inputs.add(folder);
    for (const name of readdirSync(join(kernel.mirror, folder))) {
      if (folder === '.' ? READ_AT_THE_TOP.test(name) : !NOTED_OR_UNREAD.test(name)) inputs.add(join(folder, name));
    }
  }
  return inputs;
}
