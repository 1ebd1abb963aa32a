/** Our record of what a folder's objects were made from. It is what lets a run skip make, and overrule it. */

import { rmSync } from 'node:fs';
import { basename, isAbsolute, join } from 'node:path';
import { readRecord, writeRecord } from '../tree/cache.ts';
import { digestOf, type Sighting, sight, stampOf, statOf, touchedSince, UNSURE } from '../tree/stamps.ts';
import type { Notes } from './kbuild-notes.ts';
import type { Overlay } from './mirror.ts';
import type { Shortcuts } from './shortcut.ts';
import type { KernelFolders } from './spec.ts';

export type Sightings = ReadonlyMap<string, Sighting>;

export interface Ledger {
  /** The compiler and the tree itself. With others, no object can be kept. */
  readonly foundation: string;
  /** What the `.config` was asked to be; empty unless it came out so. */
  readonly request: string;
  readonly startedAt: number;
  /** The stamps of what the build left; empty until it has succeeded. */
  readonly products: string;
  /** The objects and archives that it made, none of which was empty. */
  readonly made?: readonly string[];
  readonly inputs: Sightings;
  readonly shortcuts?: Shortcuts | undefined;
}

export interface Sources {
  readonly tree: string;
  readonly overlay: Overlay;
}

const FILE = 'ledger';
const OVERLAID = 'overlaid';

/** Without one, everything is built afresh. */
export function readLedger({ folder }: KernelFolders): Ledger | undefined {
  const stored = readRecord<Omit<Ledger, 'inputs'> & { inputs: [string, Sighting][] }>(join(folder, FILE));
  return stored && { ...stored, inputs: new Map(stored.inputs) };
}

export function writeLedger({ folder }: KernelFolders, ledger: Ledger): void {
  writeRecord(join(folder, FILE), { ...ledger, inputs: [...ledger.inputs] });
}

export function productsIn({ objects }: KernelFolders): string {
  return ['linux', '.config', 'vmlinux.a', 'init/main.o'].map((name) => stampOf(join(objects, name))).join();
}

export const madeIn = ({ targets }: Notes, { objects }: KernelFolders): string[] =>
  ['linux', ...targets.map(({ path }) => path)].filter(
    (path) => /(\.[oa]|linux)$/.test(path) && statOf(join(objects, path))?.size,
  );

/** A machine that stops short leaves files empty, and make would take those for new. True if there were any. */
export function discardEmptied({ made = [] }: Ledger, { objects }: KernelFolders): boolean {
  const emptied = made.map((path) => join(objects, path)).filter((path) => statOf(path)?.size === 0);
  for (const path of emptied) rmSync(path);
  return emptied.length > 0;
}

const pathOf = (input: string, tree: string): string => (isAbsolute(input) ? input : `${tree}/${input}`);

/** How `inputs` and the overlay's files stand now. */
export function sightAll(inputs: Iterable<string>, { tree, overlay }: Sources, before: Sightings): Sightings {
  const now = new Map<string, Sighting>();
  for (const [input, content] of overlay) {
    const [digest, seen] = [content ? digestOf(content) : 'removed', before.get(input)];
    now.set(input, seen?.[0] === OVERLAID && seen[1] === digest ? seen : [OVERLAID, digest]);
  }
  for (const input of inputs) if (!now.has(input)) now.set(input, sight(pathOf(input, tree), before.get(input)));
  return now;
}

/** After a build that did not finish, a file that was touched at all may have been compiled in another state. */
export function changesSince(ledger: Ledger, now: Sightings): string[] {
  const changed: string[] = [];
  for (const [input, sighting] of now) {
    const before = ledger.inputs.get(input);
    if (sighting === before) continue;
    if (sighting[1] !== before?.[1] || !ledger.products) changed.push(input);
  }
  return changed;
}

/** What to record of a build that began at `startedAt`, when its known inputs stood as in `before`. */
export function sightAfterBuild(
  read: Iterable<string>,
  sources: Sources,
  { inputs: before, startedAt }: Ledger,
): Sightings {
  const now = new Map(sightAll(read, sources, before));
  for (const [input, sighting] of now) {
    if (sighting[1] !== before.get(input)?.[1] && touchedSince(sighting, startedAt)) now.set(input, UNSURE);
  }
  return now;
}

/** Make reads these afresh on every run, whatever their age. */
const ALWAYS_READ = /(^|\/)(Makefile|Kbuild|Kconfig|localversion)[^/]*$/;

/** Removes what was made from `changed` inputs, since make would keep it if they seem older. */
export function discardStale(
  changed: readonly string[],
  { targets }: Notes,
  { objects }: KernelFolders,
  { tree, ledger, now }: { tree: string; ledger: Ledger; now: Sightings },
): void {
  const namesIn = (sightings: Sightings, input: string): string[] => sightings.get(input)?.[1].split('/') ?? [];
  const isFolder = (input: string): boolean => [now, ledger.inputs].some((all) => namesIn(all, input).length > 1);
  const files = new Set(changed.filter((input) => !isFolder(input)));
  // A new header can hide one of the same name further along the include path.
  const newNames = new Set(
    changed.filter(isFolder).flatMap((folder) => {
      const before = new Set(namesIn(ledger.inputs, folder));
      return before.size > 1 ? namesIn(now, folder).filter((name) => !before.has(name)) : [];
    }),
  );
  const unexplained = new Set([...files].filter((file) => !ALWAYS_READ.test(file) && !/\.[chS]$/.test(file)));
  for (const { path, inputs } of targets) {
    const stale = inputs.filter((input) => files.has(input) || (newNames.size > 0 && newNames.has(basename(input))));
    for (const input of stale) unexplained.delete(input);
    if (stale.length > 0) rmSync(join(objects, path), { force: true });
  }
  const seemsOld = (file: string): boolean =>
    now.get(file)?.[0] !== OVERLAID &&
    now.get(file)?.[1] !== ledger.inputs.get(file)?.[1] &&
    (statOf(pathOf(file, tree))?.mtimeMs ?? Infinity) < (statOf(join(objects, 'linux'))?.mtimeMs ?? ledger.startedAt);
  // No note says what was made from it, and make will not see the change.
  if ([...unexplained].some(seemsOld)) rmSync(objects, { recursive: true, force: true });
}
