/** Builds a user's tree as user-mode Linux, or finds that the last build still holds. */

import { createHash } from 'node:crypto';
import { constants, copyFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { fileError } from '../../io/system-error.ts';
import type { Folders } from '../tree/folders.ts';
import { digestOf } from '../tree/stamps.ts';
import { with32BitSupport } from './i386.ts';
import { readLedger } from './ledger.ts';
import { withLock } from './lock.ts';
import { filesComplainedOf } from './make.ts';
import type { BuildSite, BuiltKernel, KernelFolders, KernelSpec } from './spec.ts';
import { buildEnvironment, checkBuildTools, checkMakeOptions } from './toolchain.ts';
import { update } from './update.ts';

/** Each tree has folders to itself, since make would take one tree's objects for another's. */
export function foldersOf(
  { name, bits }: Pick<KernelSpec, 'name' | 'bits'>,
  { tree, buildDir }: Folders,
): KernelFolders {
  const folder = join(
    buildDir,
    `kernel-${name}-${bits}-${createHash('sha256').update(tree).digest('hex').slice(0, 12)}`,
  );
  return { folder, mirror: join(folder, 'source'), objects: join(folder, 'objects') };
}

/** Kconfig reads a file in nearly every folder of the tree, which is too many to watch. */
function tellInputs(kernel: KernelFolders, { tree, inputs }: BuildSite): void {
  const known = [...(readLedger(kernel)?.inputs ?? [])].filter(([, [, digest]]) => !digest.startsWith('/'));
  const paths = [...known.map(([input]) => input), ...filesComplainedOf(kernel)];
  const isKconfig = (path: string): boolean => basename(path).startsWith('Kconfig');
  const folders = new Set(paths.filter((path) => !isKconfig(path)).map(dirname));
  for (const path of paths) if (folders.has(dirname(path))) inputs?.file(resolve(tree, path));
}

async function withFolder<T>(
  spec: KernelSpec,
  site: BuildSite,
  use: (kernel: KernelFolders, lock: number) => Promise<T>,
): Promise<T> {
  checkMakeOptions(site.makeOptions);
  checkBuildTools(site.makeOptions);
  const kernel = foldersOf(spec, site);
  try {
    return await withLock(kernel.folder, site.signal, (lock) =>
      use(kernel, lock).finally(() => site.inputs && tellInputs(kernel, site)),
    );
  } catch (error) {
    throw fileError(error, 'use', error instanceof Error && 'path' in error ? String(error.path) : kernel.folder);
  }
}

/** Brings the kernel up to date, and keeps other runs out of its folder until `use` is done. */
export function withBuiltKernel<T>(
  spec: KernelSpec,
  site: BuildSite,
  use: (kernel: BuiltKernel) => Promise<T>,
): Promise<T> {
  return withFolder(spec, site, async (kernel, lock) => {
    const { startedAt, products } = await update('kernel', {
      spec: with32BitSupport(spec, site.tree),
      site,
      kernel,
      lock,
    });
    const identity = digestOf(`${startedAt} ${products}`);
    return use({ ...kernel, image: join(kernel.objects, 'linux'), identity, env: buildEnvironment() });
  });
}

/** Goes no further than the `.config`, and returns its path. */
export function configureKernel(spec: KernelSpec, site: BuildSite): Promise<string> {
  return withFolder(spec, site, async (kernel, lock) => {
    await update('config', { spec, site, kernel, lock });
    return join(kernel.objects, '.config');
  });
}

/** Leaves a copy of the kernel at `destination`, where no other run's build can replace it. */
export function keepKernel({ image }: Pick<BuiltKernel, 'image'>, destination: string): void {
  copyFileSync(image, destination, constants.COPYFILE_FICLONE);
}
