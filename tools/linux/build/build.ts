/** Builds a user's tree as user-mode Linux, or finds that the last build still holds. */
import { createHash } from 'node:crypto';
import { constants, copyFileSync, existsSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { tell } from '../../io/streams.ts';
import { fileError } from '../../io/system-error.ts';
import { inputsOf, readNotes } from './kbuild-notes.ts';
import { checkConfig } from './kernel-config.ts';
import {
  changesSince,
  discardStale,
  type Ledger,
  productsIn,
  readLedger,
  sightAfterBuild,
  sightAll,
  writeLedger,
} from './ledger.ts';
import { withLock } from './lock.ts';
import { Kbuild } from './make.ts';
import { updateMirror } from './mirror.ts';
import { checkMakeOptions } from './setup.ts';
import type { BuildSite, BuiltKernel, Folders, KernelFolders, KernelSpec } from './spec.ts';
import { digestOf, touchedSince } from './stamps.ts';
import {
  buildEnvironment,
  check32BitLibrary,
  checkBuildTools,
  steeringVariables,
  toolchainIdentity,
} from './toolchain.ts';

type Goal = 'config' | 'kernel';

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

/** The folder's ledger, or an empty one and an empty folder if nothing there can be kept. */
function usableLedger(site: BuildSite, kernel: KernelFolders): Ledger {
  const { ino, birthtimeMs } = statSync(site.tree);
  const foundation = digestOf([kernel.folder, ino, birthtimeMs, toolchainIdentity(site.makeOptions)].join());
  const ledger = readLedger(kernel);
  if (ledger?.foundation === foundation) return ledger;
  rmSync(kernel.objects, { recursive: true, force: true });
  return { foundation, wish: '', startedAt: 0, products: '', inputs: new Map() };
}

const leavesConfigAlone = (input: string): boolean => /\.[chS]$/.test(input) && !input.startsWith('scripts/');

async function update(
  goal: Goal,
  spec: KernelSpec,
  site: BuildSite,
  kernel: KernelFolders,
  lock: number,
): Promise<Ledger> {
  const startedAt = Date.now();
  const sources = { tree: site.tree, overlay: spec.overlay };
  const config = join(kernel.objects, '.config');
  const required = new Map([...spec.required, ['CONFIG_64BIT', spec.bits === 64 ? 'y' : 'n']]);
  const wish = digestOf(JSON.stringify([spec.base, [...spec.wanted], site.makeOptions, steeringVariables()]));
  const last = usableLedger(site, kernel);
  let now = sightAll(last.inputs.keys(), sources, last.inputs);
  const changed = changesSince(last, now);
  const isIntact = last.wish === wish && last.products === productsIn(kernel);
  if (isIntact && changed.length === 0) {
    checkConfig(config, required);
    if ([...now].some(([input, seen]) => seen !== last.inputs.get(input)))
      writeLedger(kernel, { ...last, inputs: now });
    return last;
  }

  if (spec.bits === 32) check32BitLibrary(site.makeOptions);
  updateMirror(site, kernel.mirror, spec.overlay);
  const notes = readNotes(kernel);
  if (!last.products) {
    // A build that was cut short has read files that the ledger never heard of.
    now = sightAll(inputsOf(notes, kernel), sources, now);
    for (const [input, seen] of now)
      if (!last.inputs.has(input) && touchedSince(seen, last.startedAt)) changed.push(input);
  }
  discardStale(changed, notes, kernel, { tree: site.tree, ledger: last, now });
  const begun = { ...last, wish: '', startedAt, products: '', inputs: now };
  writeLedger(kernel, begun);

  const isFirst = goal === 'kernel' && !existsSync(join(kernel.objects, 'init/main.o'));
  const what = `${site.tree} as ${spec.bits === 32 ? '32-bit ' : ''}user-mode Linux in ${kernel.folder}`;
  tell(
    `${goal === 'kernel' ? 'building' : 'configuring'} ${what}${isFirst ? '; the first build takes some minutes' : ''}`,
  );
  const kbuild = new Kbuild(spec, site, kernel, lock);
  if (!isIntact || !existsSync(config) || !changed.every(leavesConfigAlone)) await kbuild.configure();
  checkConfig(config, required);
  if (goal === 'config') return begun;
  await kbuild.compile();
  const inputs = sightAfterBuild(readNotes(kernel), kernel, sources, begun);
  const finished = { ...begun, wish, products: productsIn(kernel), inputs };
  writeLedger(kernel, finished);
  tell(`built in ${kbuild.account}`);
  return finished;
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
    return await withLock(kernel.folder, site.signal, (lock) => use(kernel, lock));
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
    const { startedAt, products } = await update('kernel', spec, site, kernel, lock);
    const identity = digestOf(`${startedAt} ${products}`);
    return use({ ...kernel, image: join(kernel.objects, 'linux'), identity, env: buildEnvironment() });
  });
}

/** Goes no further than the `.config`, and returns its path. */
export function configureKernel(spec: KernelSpec, site: BuildSite): Promise<string> {
  return withFolder(spec, site, async (kernel, lock) => {
    await update('config', spec, site, kernel, lock);
    return join(kernel.objects, '.config');
  });
}

/** Leaves a copy of the kernel at `destination`, where no other run's build can replace it. */
export function keepKernel({ image }: Pick<BuiltKernel, 'image'>, destination: string): void {
  copyFileSync(image, destination, constants.COPYFILE_FICLONE);
}
