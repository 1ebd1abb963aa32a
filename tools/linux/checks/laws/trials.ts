/** What is done to each clock. The laws share these trials, and each reads them for its own kind of fault. */
import type { HardwareState, Settings } from '../../agent/answers.ts';
import type { OpName } from '../../agent/commands.ts';
import { lineOf } from '../../agent/commands.ts';
import type { Outcome } from '../../agent/outcome.ts';
import { answerOr, untilDeath } from '../../agent/outcome.ts';
import type { Clock } from '../../board/clocks.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { type Answers, findRates } from '../rates.ts';
import { requestsFrom } from './reach.ts';
import type { Call } from './steps.ts';

export interface Change {
  readonly clock: Clock;
  readonly before: Settings;
  readonly after: Settings;
}

/** Some calls from the board's start state, and how things then stand. */
export interface Trial {
  readonly calls: readonly Call[];
  /** One for each call, up to the first death. */
  readonly outcomes: readonly Outcome[];
  /** Of the clock that was tried. Undefined after a death. */
  readonly hardware: HardwareState | undefined;
  /** Undefined if a driver died of being asked. */
  readonly changes: readonly Change[] | undefined;
}

export interface InputTrial extends Trial {
  readonly input: Clock;
}

export interface RateTrial extends Trial {
  readonly request: number;
  /** What `clk_round_rate` said, and what `clk_get_rate` said once it was set. */
  readonly offered: number;
  readonly got: number;
}

export const isGate = ({ ops }: Clock): boolean => ops.has('enable') || ops.has('prepare');
export const isMux = ({ ops, inputs }: Clock): boolean => ops.has('set_parent') && inputs.length > 1;
export const isTunable = ({ ops }: Clock): boolean => ops.has('set_rate');
export const canBeChanged = (clock: Clock): boolean => isGate(clock) || isMux(clock) || isTunable(clock);

export function switching(clock: Clock, to: 'on' | 'off'): Call[] {
  const ops: OpName[] = to === 'on' ? ['prepare', 'enable'] : ['disable', 'unprepare'];
  return ops.filter((op) => clock.ops.has(op)).map((op) => ['op', clock, op]);
}

function remembered<T>(kept: Map<string, T>, key: string, make: () => T): T {
  const value = kept.get(key) ?? make();
  kept.set(key, value);
  return value;
}

export class Trials {
  readonly board: RunningBoard;
  readonly #answers = new Map<string, Promise<Answers>>();
  readonly #rates = new Map<string, Promise<RateTrial[]>>();
  readonly #made = new Map<string, Promise<Trial>>();

  constructor(board: RunningBoard) {
    this.board = board;
  }

  make(clock: Clock, calls: readonly Call[]): Promise<Trial> {
    return remembered(this.#made, [clock.id, ...calls.map(lineOf)].join(), async () => {
      const { board } = this;
      await board.remember();
      const [outcomes, [hardware, disturbed]] = await board.agent.tryThenAsk(calls, [
        ['hardware', clock],
        ['disturbed'],
      ]);
      const changes = answerOr(disturbed, undefined)?.flatMap(({ name, before, after }) => {
        const other = board.clock(name);
        return other ? [{ clock: other, before, after }] : [];
      });
      return { calls, outcomes: untilDeath(outcomes), hardware: answerOr(hardware, undefined), changes };
    });
  }

  /** On, and on and off. These go behind the core's back, so they reach a gate that is held on, and no clock above it. */
  gate(clock: Clock): Promise<Trial[]> {
    const [on, off] = [switching(clock, 'on'), switching(clock, 'off')];
    return Promise.all(isGate(clock) ? [on, [...on, ...off]].map((calls) => this.make(clock, calls)) : []);
  }

  /** Each input that exists and makes no loop. The core would not bother the driver for the one that it has. */
  inputs(clock: Clock): Promise<InputTrial[]> {
    const { board } = this;
    const makesLoop = (input: Clock): boolean => input === clock || board.ancestorsOf(input.name).includes(clock);
    const all = new Set(clock.inputs.flatMap((input) => board.clock(input.clock) ?? []));
    const inputs = isMux(clock) ? [...all].filter((input) => !makesLoop(input)) : [];
    const present = board.clock(board.states.get(clock.name)?.parent);
    const other = inputs.filter((input) => input !== present).slice(0, 1);
    return Promise.all(
      inputs.map(async (input) => {
        const calls = [...(input === present ? other : []), input].map((to): Call => ['clk_set_parent', clock, to]);
        return { ...(await this.make(clock, calls)), input };
      }),
    );
  }

  answers(clock: Clock): Promise<Answers> {
    return remembered(this.#answers, clock.name, () => findRates([this.board], clock.name, { sparesSearches: true }));
  }

  async rate(clock: Clock, request: number, first: readonly Call[] = []): Promise<RateTrial> {
    const calls: Call[] = [
      ...first,
      ['clk_round_rate', clock, request],
      ['clk_set_rate', clock, request],
      ['clk_get_rate', clock],
    ];
    const trial = await this.make(clock, calls);
    const [offered = Number.NaN, , got = Number.NaN] = trial.outcomes
      .slice(first.length)
      .map((outcome) => Number(answerOr(outcome, Number.NaN)));
    return { ...trial, request, offered, got };
  }

  rates(clock: Clock): Promise<RateTrial[]> {
    return remembered(this.#rates, clock.name, async () => {
      const requests = isTunable(clock) ? requestsFrom(await this.answers(clock)) : [];
      return Promise.all(requests.map((request) => this.rate(clock, request)));
    });
  }
}
