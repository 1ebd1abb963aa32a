/** Links a built kernel again with more objects, in one pass of the linker and none of make. */

import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../../framework/input/input-error.ts';
import { digestOf } from '../tree/stamps.ts';
import type { Compiled } from './compile.ts';
import { readKbuildCommand } from './kbuild-command.ts';
import { membersOf } from './kbuild-notes.ts';
import { runTool } from './run-tool.ts';
import type { BuiltKernel } from './spec.ts';

export interface LinkRequest {
  /** One whose source is in the kernel already takes the old object's place. Each `__wrap_x` in them wraps `x`. */
  readonly objects: readonly Compiled[];
  readonly flags?: readonly string[];
}

const KERNELS_KEPT = 32;
/** One that was used since then may be about to boot. */
const IN_USE_MS = 30 * 60_000;

function prune(folder: string): void {
  const kernels = readdirSync(folder).map((name) => ({ name, usedAt: statSync(join(folder, name)).mtimeMs }));
  for (const { name, usedAt } of kernels.sort((a, b) => b.usedAt - a.usedAt).slice(KERNELS_KEPT))
    if (Date.now() - usedAt > IN_USE_MS) rmSync(join(folder, name));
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
    ...[...compiler, width, '-no-pie', '-o', output, '-Wl,-z,noexecstack,--script=arch/um/kernel/vmlinux.lds'],
    ...wrapped.map((name) => `-Wl,--wrap,${name}`),
    ...new Set([...members, ...added.values()]),
    ...[...libraries, ...flags, '-lutil', '-lrt', '-lpthread'],
  ];
}

/** Returns the program, which is never changed afterwards and so may be used once the folder's lock is released. */
export async function linkKernel(kernel: BuiltKernel, request: LinkRequest, signal: AbortSignal): Promise<string> {
  const folder = join(kernel.folder, 'linked');
  const recipe = [kernel.identity, request.objects.map(({ object }) => object), request.flags];
  const image = join(folder, digestOf(JSON.stringify(recipe)).slice(0, 16));
  if (existsSync(image)) {
    utimesSync(image, new Date(), new Date());
    return image;
  }
  mkdirSync(folder, { recursive: true });
  prune(folder);
  const draft = join(folder, 'draft');
  const said = await runTool(commandFor(kernel, request, draft), kernel, signal);
  if (said !== undefined) {
    const lines = said.split('\n').filter((line) => !line.includes('warning:'));
    throw new InputError(`the kernel failed to link\n${lines.slice(0, 12).join('\n').trimEnd()}`);
  }
  renameSync(draft, image);
  return image;
}
