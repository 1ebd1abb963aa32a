/** Compiles a board's drivers, and then whichever files define what they still need or drive the devices that they make. */
import { dirname } from 'node:path';
import pLimit from 'p-limit';
import type { Compiled, CompileFailure, Compiler, Unit } from '../../build/compile.ts';
import type { DriverOptions } from '../../tree/kconfig.ts';
import type { Makefiles } from '../../tree/makefiles.ts';
import { isHelper } from '../../tree/match-drivers.ts';
import type { Architecture } from '../../tree/nodes.ts';
import type { DriverMatch, SourceIndex } from '../../tree/source-index.ts';
import type { TreeView } from '../../tree/tree-view.ts';
import { barriersFor, headersOf } from './architecture.ts';

export interface DriverBuild {
  readonly view: TreeView;
  readonly compiler: Compiler;
  readonly index: SourceIndex;
  readonly makefiles: Makefiles;
  readonly kconfig: DriverOptions;
  readonly jobs: number;
  flagsFor(file: string): readonly string[];
}

export interface DriverObjects {
  readonly objects: readonly Compiled[];
  readonly failures: readonly CompileFailure[];
  /** What they need and no file here gives. */
  readonly absent: readonly string[];
}

/** What a driver may forget to include, because its own architecture's headers bring it along. */
const FORGOTTEN_HEADERS = ['bitfield', 'io', 'slab', 'delay', 'of', 'sizes'].flatMap((name) => [
  '-include',
  `linux/${name}.h`,
]);

/** A helper from another subsystem may call what this kernel does not declare. That matters only if the call is made. */
const FOR_HELPERS = [...FORGOTTEN_HEADERS, '-Wno-error=implicit-function-declaration'];

export const hasFailed = (result: Compiled | CompileFailure): result is CompileFailure => 'complaint' in result;

async function compileLeniently(compiler: Compiler, unit: Unit): Promise<Compiled | CompileFailure> {
  const first = await compiler.compile(unit);
  if (!hasFailed(first)) return first;
  // The kernel calls these late, for a subsystem that is not here, and its headers declare them only when it is.
  const callbacks = (first.complaint.match(/(?<=error: [^']*')\w+_sync_state(?=')/g) ?? []).map(
    (name) => `-D${name}=NULL`,
  );
  const second = await compiler.compile({
    ...unit,
    flags: [...(unit.flags ?? []), ...FORGOTTEN_HEADERS, ...callbacks, ...barriersFor(first.output)],
  });
  return hasFailed(second) ? first : second;
}

/** `isProvided` says what the rest of the kernel has. `forLinks` has more options for some files, and for all that those call. */
export async function compileDrivers(
  drivers: readonly DriverMatch[],
  isProvided: (symbol: string) => boolean,
  { view, compiler, index, makefiles, kconfig, jobs, flagsFor }: DriverBuild,
  architecture: Architecture,
  forLinks: ReadonlyMap<string, readonly string[]> = new Map(),
): Promise<DriverObjects> {
  // A driver's Kconfig entry may forget a helper, which some other driver selects in every real kernel.
  const forIncluded = (file: string): string[] =>
    [...view.text(file).matchAll(/^#include "([\w-]+)\.h"/gm)].flatMap(
      ([, name]) => makefiles.optionsFor(`${dirname(file)}/${name}.c`) ?? [],
    );
  const optionsFor = (file: string, more: readonly string[] = []): string[] =>
    kconfig.complete(file, [...(makefiles.optionsFor(file) ?? []), ...forIncluded(file), ...more]);
  // Only for a file that asks, since the kernel's headers would then expect that architecture's own.
  const cpu = `CONFIG_${architecture.toUpperCase()}`;
  const cpuFor = (file: string): string[] => (new RegExp(`\\b${cpu}\\b`).test(view.text(file)) ? [cpu] : []);
  const shared = drivers.flatMap(({ file, options }) => optionsFor(file, options));
  const results = new Map<string, Compiled | CompileFailure>();
  const objects = (): Compiled[] => [...results.values()].filter((result): result is Compiled => !hasFailed(result));
  const lacking = (): [symbol: string, user: string][] => {
    const defined = new Set(objects().flatMap(({ defines }) => defines));
    return objects().flatMap(({ source, needs }) =>
      needs.filter((name) => !defined.has(name) && !isProvided(name)).map((name): [string, string] => [name, source]),
    );
  };
  const isUntried = (file: string): boolean => !results.has(file) && makefiles.optionsFor(file) !== undefined;
  const nextDefiner = ([symbol, user]: [string, string]): string[] => {
    const known = index.definersOf(symbol, user);
    if (known.length > 0) return known.filter(isUntried).slice(0, 1);
    // A macro may define it, out of the index's sight.
    const byMacro = new RegExp(`^[A-Z]\\w*\\(\\s*${symbol}\\b`, 'm');
    return index.filesIn(dirname(user)).filter((file) => isUntried(file) && byMacro.test(view.text(file)));
  };

  const inherited = new Map(forLinks);
  const nextFiles = (): string[] => [
    ...objects().flatMap(({ source }) => index.driversBeside(source).filter(isUntried)),
    ...lacking().flatMap((need) => {
      const [files, options] = [nextDefiner(need), inherited.get(need[1])];
      if (options) for (const file of files) inherited.set(file, options);
      return files;
    }),
  ];

  for (let wanted = drivers.map(({ file }) => file); wanted.length > 0; wanted = nextFiles()) {
    const units = [...new Set(wanted)].map((source) => ({
      source,
      flags: [
        ...flagsFor(source),
        ...(isHelper(source) && !view.changes.has(source) ? FOR_HELPERS : []),
        ...(view.text(source).includes('<asm/') ? headersOf(architecture) : []),
      ],
      options: [
        ...new Set([
          ...shared,
          ...optionsFor(source),
          ...cpuFor(source),
          ...kconfig.servicesFor(source),
          ...(inherited.get(source) ?? []),
        ]),
      ],
    }));
    for (const result of await pLimit(jobs).map(units, (unit) => compileLeniently(compiler, unit)))
      results.set(result.source, result);
  }
  return {
    objects: makefiles.inLinkOrder(objects()),
    failures: [...results.values()].filter(hasFailed),
    absent: [...new Set(lacking().map(([symbol]) => symbol))].sort(),
  };
}
