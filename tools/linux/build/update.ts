/** Brings a kernel's folder up to date by the least work that is safe: none, a shortcut, or make. */

import { existsSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { tell } from '../../io/streams.ts';
import { digestOf, touchedSince, UNSURE } from '../tree/stamps.ts';
import { inputsOf, readNotes, readTarget } from './kbuild-notes.ts';
import { checkConfig } from './kernel-config.ts';
import {
  changesSince,
  discardEmptied,
  discardStale,
  type Ledger,
  madeIn,
  productsIn,
  readLedger,
  type Sightings,
  type Sources,
  sightAfterBuild,
  sightAll,
  writeLedger,
} from './ledger.ts';
import { Kbuild } from './make.ts';
import { updateMirror } from './mirror.ts';
import { afterShortcut, findShortcuts, savingVariables, stepsFor } from './shortcut.ts';
import type { Build } from './spec.ts';
import { buildEnvironment, check32BitLibrary, steeringVariables, toolchainIdentity } from './toolchain.ts';

/** How things stand before a build. */
interface Survey {
  readonly startedAt: number;
  readonly sources: Sources;
  readonly request: string;
  readonly last: Ledger;
  readonly now: Sightings;
  readonly changed: readonly string[];
  /** The last build finished, was asked for the same, and its kernel is still there. */
  readonly isIntact: boolean;
}

/** The folder's ledger, or an empty one and an empty folder if nothing there can be kept. */
function usableLedger({ site, kernel }: Build): Ledger {
  const { ino, birthtimeMs } = statSync(site.tree);
  const foundation = digestOf([kernel.folder, ino, birthtimeMs, toolchainIdentity(site.makeOptions)].join());
  const ledger = readLedger(kernel);
  if (ledger?.foundation === foundation) return ledger;
  rmSync(kernel.objects, { recursive: true, force: true });
  return { foundation, request: '', startedAt: 0, products: '', inputs: new Map() };
}

function survey(build: Build): Survey {
  const { spec, site, kernel } = build;
  const startedAt = Date.now();
  const sources = { tree: site.tree, overlay: savingVariables(spec.overlay, site.tree) };
  const asked = [
    spec.bits,
    spec.base,
    [...spec.wanted].sort(),
    spec.compilerFlags,
    site.makeOptions,
    steeringVariables(),
  ];
  const [request, last] = [digestOf(JSON.stringify(asked)), usableLedger(build)];
  const now = sightAll(last.inputs.keys(), sources, last.inputs);
  const isIntact = !discardEmptied(last, kernel) && last.request === request && last.products === productsIn(kernel);
  return { startedAt, sources, request, last, now, changed: changesSince(last, now), isIntact };
}

function checkOptions({ spec, kernel }: Build): void {
  const width: [string, string] = ['CONFIG_64BIT', spec.bits === 64 ? 'y' : 'n'];
  checkConfig(join(kernel.objects, '.config'), new Map([...spec.required, width]));
}

function announce(doing: string, { spec, site, kernel }: Build, remark = ''): void {
  tell(`${doing} ${site.tree} as ${spec.bits === 32 ? '32-bit ' : ''}user-mode Linux in ${kernel.folder}${remark}`);
}

async function takeShortcut(
  build: Build,
  { startedAt, sources, last, now, changed }: Survey,
): Promise<Ledger | undefined> {
  const { site, kernel } = build;
  const steps = last.shortcuts && stepsFor(changed, last.shortcuts, kernel);
  if (!steps || !last.shortcuts) return undefined;
  // However this ends, the next run must not take the objects for those of any one version.
  writeLedger(kernel, { ...last, inputs: new Map([...now, ...changed.map((input) => [input, UNSURE] as const)]) });
  updateMirror(site, kernel.mirror, sources.overlay);
  announce('building', build);
  const kbuild = new Kbuild(build);
  await kbuild.repeat(steps.compile, last.shortcuts.variables);
  await kbuild.repeat([steps.link], last.shortcuts.variables);

  const targets = steps.compile.map(({ object = '' }) => readTarget(kernel, object));
  const read = [...now.keys(), ...targets.flatMap(({ inputs }) => inputs)];
  const inputs = sightAfterBuild(read, sources, { ...last, startedAt, inputs: now });
  const shortcuts = afterShortcut(last.shortcuts, targets);
  const finished = { ...last, startedAt, products: productsIn(kernel), inputs, shortcuts };
  writeLedger(kernel, finished);
  tell(`built in ${kbuild.account}`);
  return finished;
}

const leavesConfigAlone = (input: string): boolean => /\.[chS]$/.test(input) && !input.startsWith('scripts/');

/** Readies the folder for make, and returns the ledger that it has recorded in case make never finishes. */
function begin({ site, kernel }: Build, { startedAt, sources, last, ...seen }: Survey): Ledger {
  updateMirror(site, kernel.mirror, sources.overlay);
  const notes = readNotes(kernel);
  // A build that was cut short has read files that the ledger never heard of.
  const now = last.products ? seen.now : sightAll(inputsOf(notes, kernel), sources, seen.now);
  const unheardOf = [...now].filter(([input, one]) => !last.inputs.has(input) && touchedSince(one, last.startedAt));
  const changed = [...seen.changed, ...unheardOf.map(([input]) => input)];
  discardStale(changed, notes, kernel, { tree: site.tree, ledger: last, now });
  const begun = { foundation: last.foundation, request: '', startedAt, products: '', inputs: now };
  writeLedger(kernel, begun);
  return begun;
}

async function runMake(goal: 'config' | 'kernel', build: Build, state: Survey): Promise<Ledger> {
  const { spec, site, kernel } = build;
  if (spec.bits === 32) check32BitLibrary(site.makeOptions);
  const begun = begin(build, state);
  const has = (file: string): boolean => existsSync(join(kernel.objects, file));
  if (goal === 'config') announce('configuring', build);
  else announce('building', build, has('init/main.o') ? '' : '; the first build takes some minutes');
  const kbuild = new Kbuild(build);
  if (!state.isIntact || !has('.config') || !state.changed.every(leavesConfigAlone)) await kbuild.configure();
  checkOptions(build);
  if (goal === 'config') return begun;
  await kbuild.compile();

  const notes = readNotes(kernel);
  const inputs = sightAfterBuild(inputsOf(notes, kernel), state.sources, begun);
  const shortcuts = findShortcuts(notes, kernel, buildEnvironment());
  const finished = {
    ...begun,
    made: madeIn(notes, kernel),
    request: state.request,
    products: productsIn(kernel),
    inputs,
    shortcuts,
  };
  writeLedger(kernel, finished);
  tell(`built in ${kbuild.account}`);
  return finished;
}

export async function update(goal: 'config' | 'kernel', build: Build): Promise<Ledger> {
  const state = survey(build);
  const { last, now, changed, isIntact } = state;
  if (!isIntact) return runMake(goal, build, state);
  if (changed.length > 0 && !changed.every(leavesConfigAlone)) return runMake(goal, build, state);
  checkOptions(build);
  if (goal === 'config') return last;
  if (changed.length > 0) return (await takeShortcut(build, state)) ?? runMake(goal, build, state);
  const wasTouched = [...now].some(([input, seen]) => seen !== last.inputs.get(input));
  if (wasTouched) writeLedger(build.kernel, { ...last, inputs: now });
  return last;
}
