/**
 * After an edit to a few C files, make spends most of its time in finding that nothing else has changed, which the
 * ledger knows already. So we repeat kbuild's own commands for those files, and then its command for the link.
 */
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { membersOf, type Notes, savedCommand, type Target } from './kbuild-notes.ts';
import { appended, type Overlay } from './mirror.ts';
import type { KernelFolders } from './spec.ts';

/** What a finished build leaves for the next. */
export interface Shortcuts {
  /** The objects that were made from each C file, if nothing but the link depends on them. */
  readonly objectsOf: Readonly<Record<string, readonly string[]>>;
  /** What make adds to the environment of its commands. */
  readonly variables: Readonly<Record<string, string>>;
}

export interface Step {
  /** Absent for the link. */
  readonly object?: string;
  readonly script: string;
}

const VARIABLES_FILE = 'kunit-ts.env';
const MAX_OBJECTS = 16;

/** Has the build write down its environment, without which the kernel's link script cannot run. */
export const savingVariables = (overlay: Overlay, tree: string): Overlay =>
  appended(
    overlay,
    tree,
    'Kbuild',
    `$(obj)/built-in.a: | ${VARIABLES_FILE}\n${VARIABLES_FILE}: FORCE\n\t@env -0 > $@\n`,
  );

/** Later releases link `vmlinux.unstripped`, and make `vmlinux` from that. */
function linkCommand(kernel: KernelFolders): string | undefined {
  const last = savedCommand(kernel, 'vmlinux') ?? '';
  const commands = last.includes('vmlinux.unstripped')
    ? `${savedCommand(kernel, 'vmlinux.unstripped')}\n${last}`
    : last;
  return commands.includes('link-vmlinux.sh') ? commands : undefined;
}

/** `env` is the one that make was given. Undefined for a kernel that is linked in some way that we do not know. */
export function findShortcuts(
  { targets }: Notes,
  kernel: KernelFolders,
  env: NodeJS.ProcessEnv,
): Shortcuts | undefined {
  const file = join(kernel.objects, VARIABLES_FILE);
  if (!existsSync(file)) return undefined;
  const entries = readFileSync(file, 'utf8').split('\0');
  rmSync(file);
  const config = readFileSync(join(kernel.objects, '.config'), 'utf8');
  // These put other steps between an object and the link.
  if (/^CONFIG_(MODULES|LTO)=y$/m.test(config) || !linkCommand(kernel)) return undefined;
  const variables = entries.flatMap((entry) => {
    const [, name, value = ''] = /^(\w+)=(.*)$/s.exec(entry) ?? [];
    return name && env[name] !== value && !/^M(AKE)?(FLAGS|LEVEL)$/.test(name) ? [[name, value]] : [];
  });
  const objectsOf = new Map<string, string[]>();
  for (const { path, inputs } of targets) {
    // One of the tree's headers may feed a rule that leaves no note.
    for (const input of new Set(inputs.filter((one) => one.endsWith('.c') || isAbsolute(one))))
      objectsOf.set(input, [...(objectsOf.get(input) ?? []), path]);
  }
  const members = new Set(membersOf(kernel, 'vmlinux.a'));
  const direct = [...objectsOf].filter(([, objects]) => objects.every((object) => members.has(object)));
  return { objectsOf: Object.fromEntries(direct), variables: Object.fromEntries(variables) };
}

/** A file that these objects have come to include must rebuild them too, so it is left to make from now on. */
export function afterShortcut({ objectsOf, variables }: Shortcuts, targets: readonly Target[]): Shortcuts {
  const isStillTrue = ([input, objects]: [string, readonly string[]]): boolean =>
    targets.every(({ path, inputs }) => objects.includes(path) || !inputs.includes(input));
  return { objectsOf: Object.fromEntries(Object.entries(objectsOf).filter(isStillTrue)), variables };
}

const quoted = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;
const unescaped = (saved: string): string => saved.replace(/\$\$|\$\(pound\)/g, (it) => (it === '$$' ? '$' : '#'));

/** As kbuild would, it also renews the note of what the object was made from. */
function compileStep(object: string, saved: string): Step {
  const stem = join(dirname(object), `.${basename(object)}`);
  const [listing, note] = [quoted(`${stem.replaceAll(',', '_')}.d`), quoted(`${stem}.cmd`)];
  const script = [
    unescaped(saved),
    `scripts/basic/fixdep ${listing} ${quoted(object)} ${quoted(saved)} > ${note}.new`,
    `mv ${note}.new ${note}`,
    `rm ${listing}`,
  ];
  return { object, script: script.join('\n') };
}

/** Undefined unless these steps do all that make would do for `changed`. */
export function stepsFor(
  changed: readonly string[],
  { objectsOf }: Shortcuts,
  kernel: KernelFolders,
): { compile: Step[]; link: Step } | undefined {
  if (!changed.every((input) => Object.hasOwn(objectsOf, input))) return undefined;
  const objects = [...new Set(changed.flatMap((input) => objectsOf[input] ?? []))];
  const compile = objects.flatMap((object) => {
    const saved = savedCommand(kernel, object);
    return saved?.includes('-Wp,-M') ? [compileStep(object, saved)] : [];
  });
  const link = linkCommand(kernel);
  if (!link || compile.length < objects.length || objects.length > MAX_OBJECTS) return undefined;
  // The script would call make for nothing but a new date in the kernel's banner.
  return { compile, link: { script: `export MAKE=true\n${unescaped(link)}\nln -f vmlinux linux` } };
}
