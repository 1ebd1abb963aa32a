/** The search on one board: what it may still try, and what it has found that is worth keeping. */
import type { FailingCall } from '../../../../../suites/board/start.ts';
import { CallSites } from '../../../agent/call-sites.ts';
import { eventsOf } from '../../../agent/events.ts';
import type { Trace } from '../../../agent/outcome.ts';
import { inTurns } from '../../../tree/boards-for-files.ts';
import { type Cause, findCauses } from '../causes.ts';
import type { BoardComparison } from '../compare-board.ts';
import type { Finding, Sides } from '../finding.ts';
import type { Part } from '../proof/proof.ts';
import type { Prover } from '../proof/prover.ts';
import { type Focus, isUnreached, type Nearness } from './focus.ts';

/** For each board. A trial starts from a copy of the booted board, and a boot costs as much as dozens of those. */
export const BUDGET = { trials: 400, boots: 40 } as const;

export type Spent = Record<keyof typeof BUDGET, number>;

const [MOST_CAUSES, CAUSES_FOR_A_WORLD] = [8, 2];
/** As far off, in lines, as the same call is when it comes again. */
const A_REPEAT = 20;

/** The changed line that something is aimed at. */
export type Aim = Pick<Nearness, 'name' | 'line'>;

/** The nearest first, and one for each changed line in turn. */
export function nearestFirst<T extends { readonly near: Nearness }>(all: readonly T[]): T[] {
  const byAim = new Map<string, T[]>();
  for (const one of all.toSorted((a, b) => a.near.distance - b.near.distance)) {
    const aim = `${one.near.name} ${one.near.line}`;
    byAim.set(aim, [...(byAim.get(aim) ?? []), one]);
  }
  return inTurns([...byAim.values()]);
}

export class Hunt {
  readonly sides: Sides;
  readonly focus: Focus;
  readonly spent: Spent = { trials: 0, boots: 0 };
  readonly causes: Cause[] = [];
  /** What differs in the plain world. */
  readonly plain: readonly Finding[];
  readonly #prover: Prover;
  readonly #tried: Set<string>;
  readonly #shown = new Set<string>();
  #unreached: readonly Part[];

  /** `tried` is shared by all the boards, so that none repeats another. */
  constructor(
    board: Pick<BoardComparison, 'sides' | 'findings'> & { readonly focus: Focus },
    prover: Prover,
    proof: readonly Part[],
    tried: Set<string>,
  ) {
    [this.sides, this.focus, this.#prover, this.#tried] = [board.sides, board.focus, prover, tried];
    this.plain = board.findings;
    this.#unreached = proof.filter(isUnreached);
  }

  get hasDiffered(): boolean {
    return this.plain.length + this.causes.length > 0;
  }

  /** Takes one from the budget, if any is left. */
  mayTry(kind: keyof Spent): boolean {
    if (this.spent[kind] >= BUDGET[kind] || this.causes.length >= MOST_CAUSES) return false;
    this.spent[kind]++;
    return true;
  }

  /** True only the first time that it is asked. */
  isNew(...what: readonly unknown[]): boolean {
    const key = JSON.stringify(what);
    return !this.#tried.has(key) && Boolean(this.#tried.add(key));
  }

  /** With no name, in any function. */
  lacksLines(name?: string): boolean {
    return this.#unreached.some((part) => name === undefined || part.name === name);
  }

  /** Something has shown this line to matter, and all the changed lines of its function have run. */
  isDone({ name, line }: Aim): boolean {
    return this.#shown.has(`${name} ${line}`) && !this.lacksLines(name);
  }

  /** Keeps the findings of one world if they are the first for their aim, or more lines have run. */
  async keep(findings: readonly Finding[], aim?: Aim): Promise<boolean> {
    if (findings.length === 0) return false;
    // A copy of the kernel writes its counts only when it has to make way.
    for (const sides of new Set([this.sides, ...findings.map((one) => one.sides)]))
      for (const { agent } of [sides.before, sides.after]) await agent.keep([['write_coverage']]);
    const unreached = (await this.#prover.proof()).filter(isUnreached);
    const isFirst = aim ? !this.#shown.has(`${aim.name} ${aim.line}`) : !this.hasDiffered;
    const isWorthKeeping = isFirst || unreached.length < this.#unreached.length;
    this.#unreached = unreached;
    if (aim) this.#shown.add(`${aim.name} ${aim.line}`);
    if (isWorthKeeping) this.causes.push(...findCauses(findings).slice(0, CAUSES_FOR_A_WORLD));
    return isWorthKeeping;
  }

  /** In a traced run of the side with the change. Of those from one place, the first two and the last. */
  callsIn(trace: Pick<Trace, 'events'>): { call: FailingCall; near: Nearness; turn: number }[] {
    const [calls, sites] = [eventsOf(trace, 'called'), CallSites.of(this.sides.after.kernel.image)];
    const [counts, byRoute] = [new Map<string, number>(), new Map<string, { call: FailingCall; near: Nearness }[]>()];
    this.focus.learn(calls);
    for (const { callee: address, stack } of calls) {
      const [callee = '', caller, near] = [
        sites.calleeAt(address),
        this.focus.callerOf(stack),
        this.focus.nearnessOf(stack),
      ];
      const nth = (counts.get(`${callee} ${caller}`) ?? 0) + 1;
      counts.set(`${callee} ${caller}`, nth);
      if (!near) continue;
      const alike = byRoute.get(`${callee} ${near.route}`) ?? [];
      byRoute.set(`${callee} ${near.route}`, alike);
      alike.splice(2, 1, { call: { callee, caller, ...(nth > 1 && { nth }) }, near });
    }
    return [...byRoute.values()].flatMap((alike) =>
      alike.map(({ call, near }, turn) => ({
        call,
        turn,
        near: { ...near, distance: near.distance + turn * A_REPEAT },
      })),
    );
  }
}
