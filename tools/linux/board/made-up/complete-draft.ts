/** Boots a draft, and gives its driver what that looks for and does not find. */

import { InputError } from '../../../../framework/input/input-error.ts';
import { DeviceNode } from '../../../../framework/of/live/device-node.ts';
import { eventsOf } from '../../agent/events.ts';
import { type BoardFile, readBoard } from '../../tree/board-file.ts';
import { type Clock, readClocks } from '../clocks.ts';
import { registerRules } from '../hardware/apply-rules.ts';
import type { Section } from '../hardware/rules.ts';
import type { BoardKernel } from '../kernel/board-kernel.ts';
import { isMisspelling } from '../misspelling.ts';
import type { BoardSite } from '../site.ts';
import { type Boot, type BootPlan, bootOnce } from '../start/boot-once.ts';
import type { Probe } from '../start/boot-story.ts';
import { knownFailures } from '../start/failed-providers.ts';
import { settle } from '../start/settle.ts';
import { type Draft, printDraft } from './draft.ts';
import { type Chip, fixedClock } from './suppliers.ts';
import { inWords, isClock, type Missing, supplied } from './supply.ts';

/** Where drafts are tried. */
export interface Bench {
  readonly site: BoardSite;
  readonly sections: readonly Section[];
  kernelFor(board: BoardFile): Promise<BoardKernel>;
}

interface Completed {
  readonly draft: Draft;
  /** What the driver asked for that the first draft lacked, in words. */
  readonly added: readonly string[];
}

interface Tried extends Completed {
  /** The driver has registered clocks on it. */
  readonly runs: boolean;
}

interface Attempt extends Tried {
  /** It is the same for two attempts that fail alike. */
  readonly ending: string;
  /** In the order that it was looked for. */
  readonly missing: readonly Missing[];
}

const MOST_BOOTS = 24;
/** A driver gives up soon after it has missed what it needs. */
const LAST_FEW = 4;

const keyOf = ({ what, node, name, entry }: Missing): string => `${what} ${node} ${name} ${entry}`;

const probesOf = ({ story }: Boot, { path }: Draft): Probe[] => story.probes.filter(({ node }) => node === path);

/** The kernel has lookups of its own before it calls the driver. */
function missedIn(probe: Probe | undefined): Missing[] {
  const start = probe?.events.findIndex(({ kind }) => kind === 'entered') ?? 0;
  return eventsOf({ events: probe?.events.slice(Math.max(0, start)) ?? [] }, 'missing');
}

class Completion {
  readonly #chip: Chip;
  readonly #board: BoardFile;
  readonly #bench: Bench;
  #built: BoardKernel | undefined;
  #boots = 0;

  constructor(chip: Chip, board: BoardFile, bench: Bench) {
    [this.#chip, this.#board, this.#bench] = [chip, board, bench];
  }

  /** What a draft gains needs no driver that the first did not have, so one kernel boots them all. */
  async #kernelFor(draft: Draft): Promise<BoardKernel> {
    const board = { ...this.#board, source: printDraft(draft) };
    this.#built ??= await this.#bench.kernelFor(board);
    const devicetree = await readBoard(board, this.#built.view, this.#bench.site.buildDir);
    const root = DeviceNode.unflatten(devicetree.root);
    const nodes = new Map(root.subtree().map((node) => [node.path, node]));
    const candidates = this.#built.candidates.map((one) => ({ ...one, node: nodes.get(one.node.path) ?? one.node }));
    return { ...this.#built, board, devicetree, root, candidates };
  }

  #planFor(kernel: BoardKernel): Omit<BootPlan, 'standIns'> {
    const { sections } = this.#bench;
    return { sections, rules: registerRules(kernel, sections), registers: [], more: [['tell_missing']] };
  }

  async #attempt({ draft, added }: Completed): Promise<Attempt> {
    this.#boots++;
    const kernel = await this.#kernelFor(draft);
    const standIns = new Map(knownFailures(kernel).map(({ node, cause }) => [node, cause]));
    const boot = await bootOnce(kernel, { ...this.#planFor(kernel), standIns }, this.#bench.site);
    await boot.agent.close();
    const probe = probesOf(boot, draft).at(-1);
    const death = boot.story.probes.find((one) => one.death)?.death;
    const hasClocks = boot.story.clocks.some(({ node }) => node === draft.path);
    const said = probe ? eventsOf(probe, 'log').map(({ text }) => text.replace(/\d+/g, '')) : [];
    // To try again would take as long, and other properties are unlikely to end it.
    const missing = death?.kind === 'hang' ? [] : missedIn(probe);
    const runs = !death && hasClocks && probe?.isBound === true;
    return { draft, added, runs, missing, ending: JSON.stringify([probe?.errno, death?.stack, said]) };
  }

  #with({ draft, added }: Completed, wanted: readonly Missing[]): Completed {
    return wanted.reduce<Completed>(
      (sofar, one) => {
        const next = supplied(sofar.draft, this.#chip, one);
        return next ? { draft: next, added: [...sofar.added, inWords(one)] } : sofar;
      },
      { draft, added },
    );
  }

  /** The first that gets the driver further: to its end, to another failure, or to look for something else. */
  async #advance(from: Attempt): Promise<Attempt | undefined> {
    const known = new Set(from.missing.map(keyOf));
    const lastFirst = [...new Map(from.missing.toReversed().map((one) => [keyOf(one), one])).values()];
    const choices = [from.missing.filter(isClock), ...lastFirst.filter((one) => !isClock(one)).map((one) => [one])]
      .map((wanted) => ({ wanted, next: this.#with(from, wanted) }))
      .filter(({ next }) => next.draft !== from.draft);
    let longer: Attempt | undefined;
    for (const { wanted, next } of choices.slice(0, LAST_FEW)) {
      if (this.#boots >= MOST_BOOTS) return undefined;
      const tried = await this.#attempt(next);
      if (tried.runs || tried.ending !== from.ending || tried.missing.some((one) => !known.has(keyOf(one))))
        return tried;
      if (wanted[0]?.what === 'more') longer ??= tried;
    }
    return longer;
  }

  /** If the driver never runs, the result has only what changed the way that it fails. */
  async untilItProbes(draft: Draft): Promise<Tried> {
    let best = await this.#attempt({ draft, added: [] });
    for (let last: Attempt | undefined = best; last && !last.runs; ) {
      last = await this.#advance(last);
      if (last && (last.runs || last.ending !== best.ending)) best = last;
    }
    return best;
  }

  /** The inputs of the driver's clocks that nothing provides. Undefined if it does not run. */
  async #absentInputs(draft: Draft): Promise<{ local: Missing[]; global: string[] } | undefined> {
    const kernel = await this.#kernelFor(draft);
    const boot = await settle(kernel, this.#planFor(kernel), { site: this.#bench.site, mayRemedy: true });
    try {
      if (boot.failedProviders.some(({ node }) => node.path === draft.path)) return undefined;
      const all = await readClocks(boot.agent, boot.story);
      const own = all.filter(({ node }) => `${node}/`.startsWith(`${draft.path}/`));
      const absent = (clock: Clock) => clock.inputs.filter((input) => input.clock === undefined);
      const byIndex = own.filter((clock) => absent(clock).some(({ name, firmwareName }) => !name && !firmwareName));
      const lookups = await boot.agent.tryEach(byIndex.map((clock) => ['inputs', clock, true]));
      const inProbe = missedIn(probesOf(boot, draft).at(-1));
      const hasNone = !kernel.root.subtree().some((node) => node.path === draft.path && node.properties.has('clocks'));
      const inputs = own.flatMap(absent);
      // To give what is a slip of the driver's would hide it from the laws.
      const isSlip = (name: string): boolean => own.some((clock) => isMisspelling(name, clock.name));
      const named = inputs.flatMap(({ firmwareName: entry, name }): Missing[] =>
        entry && (name || !isSlip(entry)) ? [{ what: 'name', node: draft.path, name: 'clock-names', entry }] : [],
      );
      const numbered = [...inProbe, ...lookups.flatMap((outcome) => eventsOf(outcome, 'missing'))].filter(
        ({ what, name }) => name === 'clocks' && what === 'phandle',
      );
      const counted =
        hasNone && numbered.length + named.length === 0 ? inProbe.filter(({ what }) => what === 'more') : [];
      return {
        local: [...numbered, ...named, ...counted.slice(0, 1)],
        global: inputs.flatMap(({ name, firmwareName }) => (name && !firmwareName && !isSlip(name) ? name : [])),
      };
    } finally {
      await boot.agent.close();
    }
  }

  /** An input that has both an index and a global name needs only the first, so those come before the others. */
  async withInputs(first: Tried): Promise<Tried> {
    const absent = await this.#absentInputs(first.draft);
    if (!absent) return first;
    const richer = this.#with(first, absent.local);
    const left = richer.draft === first.draft ? absent : await this.#absentInputs(richer.draft);
    const { draft, added } = left ? richer : first;
    const names = [...new Set((left ?? absent).global)];
    for (const name of names) fixedClock(draft, this.#chip, name);
    return { draft, runs: true, added: [...added, ...names.map((name) => `the clock ${name}`)] };
  }
}

/** `board` is what the draft will be, but for its source. */
export async function completeDraft(draft: Draft, chip: Chip, board: BoardFile, bench: Bench): Promise<Tried> {
  const completion = new Completion(chip, board, bench);
  const probing = await completion.untilItProbes(draft);
  return completion.withInputs(probing).catch((error) => {
    // The boot of the finished board will say why the kernel dies.
    if (error instanceof InputError) return probing;
    throw error;
  });
}
