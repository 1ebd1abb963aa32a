/** Links a built kernel again with more objects, in one pass of the linker and none of make. */

import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../../framework/input/input-error.ts';
import { Cached } from '../tree/cache.ts';
import type { Compiled } from './compile.ts';
import { readKbuildCommand } from './kbuild-command.ts';
import { membersOf } from './kbuild-notes.ts';
import { runTool } from './run-tool.ts';
import type { BuildSite, BuiltKernel } from './spec.ts';

export interface LinkRequest {
  /** One whose source is in the kernel already takes the old object's place. Each `__wrap_x` in them wraps `x`. */
  readonly objects: readonly Compiled[];
  readonly flags?: readonly string[];
}

function commandFor(kernel: BuiltKernel, { objects, flags = [] }: LinkRequest, output: string): string[] {
  const { compiler, width } = readKbuildCommand(kernel);
  const added = new Map(objects.map(({ source, object }) => [source.replace(/c$/, 'o'), object]));
  const members = membersOf(kernel, 'vmlinux.a').map((member) => added.get(member) ?? member);
  const wrapped = [
    ...(readFileSync(join(kernel.mirror, 'arch/um/Makefile'), 'utf8').match(/(?<=--wrap,)\w+/g) ?? []),
    ...objects.flatMap(({ defines }) => defines.flatMap((name) => name.match(/(?<=^__wrap_).*/) ?? [])),
  ];
  const libraries = ['lib/lib.a'].filter((path) => existsSync(join(kernel.objects, path)));
  return [
    ...compiler,
    width,
    '-no-pie',
    '-o',
    output,
    '-Wl,-z,noexecstack,--script=arch/um/kernel/vmlinux.lds',
    ...wrapped.map((name) => `-Wl,--wrap,${name}`),
    ...new Set([...members, ...added.values()]),
    ...libraries,
    ...flags,
    '-lutil',
    '-lrt',
    '-lpthread',
  ];
}

/** Returns the program, which is never changed afterwards and so may be used once the folder's lock is released. */
export async function linkKernel(kernel: BuiltKernel, request: LinkRequest, site: BuildSite): Promise<string> {
  const key = [kernel.identity, request.objects.map(({ object }) => object), request.flags];
  const cached = new Cached<string>(site.buildDir, 'linux', key);
  const known = cached.find();
  if (known) return known;
  const entry = cached.open();
  const said = await runTool(commandFor(kernel, request, join(entry, 'linux')), kernel, site.signal);
  if (said === undefined) return cached.keep(join(entry, 'linux'), entry);
  const lines = said.split('\n').filter((line) => !line.includes('warning:'));
  throw new InputError(`the kernel failed to link\n${lines.slice(0, 12).join('\n').trimEnd()}`);
}
