/** Plays steps one by one, and holds each against the laws. */
import { MAX_REQUEST_DEPTH } from '../../../framework/clk/tree/limits.ts';
import { snapshot, type Tree } from '../explain/tree.ts';
import type { Step } from '../language/syntax.ts';
import type { Bench } from '../play/bench.ts';
import type { PlayedBoard } from '../play/board.ts';
import { Holds } from '../play/holds.ts';
import { ImpossibleStep } from '../play/impossible-step.ts';
import { type Observation, type Player, withPlayer } from '../play/player.ts';
import { isFair } from './fair-play.ts';
import { LAW_NAMES, type LawName } from './law-names.ts';
import { type BreachDetails, LAWS } from './laws.ts';
import { type Requests, requestsOfSteps } from './request-watch.ts';

/** One step, with all that a law may want to know of it. */
export interface PlayedStep extends Observation {
  readonly step: Step;
  /** The steps before it, each with its result. */
  readonly earlier: readonly Step[];
  /** The clock that it acts on. */
  readonly target: string | undefined;
  readonly before: Tree;
  readonly after: Tree;
  readonly requests: Requests;
  readonly bench: Bench;
}

export interface Breach extends BreachDetails {
  readonly law: LawName;
  readonly turn: PlayedStep;
}

/** The model stops at a depth of its own choosing, which is no finding about the kernel. A cycle of parents is one. */
function isTooDeep({ oops = '', requests: { open } }: PlayedStep): boolean {
  if (/^stack overflow: .* clocks deep/.test(oops)) return true;
  return open.length >= MAX_REQUEST_DEPTH && new Set(open.map(({ clock }) => clock)).size === open.length;
}

export class LawChecker {
  /** The step that took the run past the depth that the model covers. */
  tooDeep: PlayedStep | undefined;
  readonly bench: Bench;
  tree: Tree;
  readonly #player: Player;
  readonly #played: Step[] = [];
  readonly #holds = new Holds();
  readonly #requestsOf: (step: Step) => Requests;
  #isOver = false;

  /** `lawful` holds steps that an earlier run has passed. They are played without a look at the tree. */
  constructor(player: Player, lawful: readonly Step[]) {
    this.#player = player;
    this.bench = player.bench;
    for (const step of lawful) this.#played.push({ ...step, result: this.#play(step, this.#targetOf(step)).result });
    this.tree = this.#look();
    this.#requestsOf = requestsOfSteps(lawful, player.bench.board !== undefined);
  }

  get played(): readonly Step[] {
    return this.#played;
  }

  /** A step that is not fair is left out. One that breaks a law, or leaves what the model covers, ends the run. */
  play(steps: readonly Step[]): Breach[] {
    for (const step of steps) {
      const turn = this.#isOver ? undefined : this.#take(step);
      if (turn && isTooDeep(turn)) this.tooDeep = turn;
      this.#isOver ||= turn !== undefined && (turn.requests.inexact || turn === this.tooDeep);
      if (!turn || this.#isOver) continue;
      const laws = turn.oops === undefined ? LAW_NAMES : (['no-oops'] as const);
      const breaches = laws.flatMap((law) => {
        const complaint = LAWS[law](turn);
        return complaint ? [{ ...complaint, law, turn }] : [];
      });
      this.#isOver = breaches.length > 0;
      if (this.#isOver) return breaches;
      this.#played.push({ ...step, result: turn.result });
    }
    return [];
  }

  #look(): Tree {
    return snapshot(this.#holds, (name) => this.bench.wordFor(name));
  }

  #targetOf(step: Step): string | undefined {
    return step.verb === 'clock' ? step.name : this.bench.clockOf(String(step.args[0]));
  }

  #play(step: Step, target: string | undefined): Observation {
    const observation = this.#player.play(step);
    this.#holds.follow(step, observation, target);
    return observation;
  }

  #take(step: Step): PlayedStep | undefined {
    const { bench, tree: before } = this;
    if (!isFair(step, this.#played, bench, before)) return undefined;
    const target = this.#targetOf(step);
    const requests = this.#requestsOf(step);
    try {
      const observation = this.#play(step, target);
      if (observation.oops === undefined) this.tree = this.#look();
      return { ...observation, step, earlier: this.#played, target, before, after: this.tree, requests, bench };
    } catch (error) {
      if (error instanceof ImpossibleStep) return undefined;
      throw error;
    }
  }
}

export function withLawChecker<T>(lawful: readonly Step[], work: (checker: LawChecker) => T, board?: PlayedBoard): T {
  return withPlayer((player) => work(new LawChecker(player, lawful)), board);
}
