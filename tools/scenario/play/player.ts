/** Runs a case's steps on the running kernel, be it the model or a real one, and says what each did. It judges nothing. */
import { traceClocks } from '../../../framework/clk/index.ts';
import { KernelOops } from '../../../framework/kernel/oops.ts';
import { currentKernel, type KernelMessage, withKernel } from '../../../framework/kernel/state.ts';
import { EVENT_POINTS, eventOf } from '../../../suites/helpers/clock-events.ts';
import { STEPS } from '../language/steps.ts';
import type { Fault, ScenarioEvent, Step, Value } from '../language/syntax.ts';
import { Bench } from './bench.ts';
import type { Activity, PlayedBoard } from './board.ts';
import { ImpossibleStep } from './impossible-step.ts';
import { asUlong, DIVISION_BY_ZERO } from './kernel-traits.ts';
import { registerClock } from './register-clock.ts';

export interface Observation {
  /** `none` for a step with no result, and `oops` for one that crashed. */
  readonly result: Value;
  /** Why a probe ended as it did. */
  readonly cause?: string;
  readonly events: readonly ScenarioEvent[];
  /** What the kernel logged, warnings included. */
  readonly messages: readonly KernelMessage[];
  /** Why it did not return, if it did not. */
  readonly oops?: string;
  /** That was no crash: it hung, or called what cannot run here. */
  readonly stalled?: boolean;
  /** Only on a board. */
  readonly activity?: Activity;
}

export function faultOf({ warning, text }: KernelMessage): Fault | undefined {
  if (!warning) return undefined;
  return text.startsWith(DIVISION_BY_ZERO) ? 'divide_by_zero' : 'warn';
}

/** A real kernel says how it died. */
const isStall = ({ death }: KernelOops & { readonly death?: { readonly kind: string } }): boolean =>
  death !== undefined && death.kind !== 'crash';

export class Player {
  readonly bench: Bench;
  #events: ScenarioEvent[] = [];
  #messages: KernelMessage[] = [];

  /** Takes over the running kernel's log. */
  constructor(board?: PlayedBoard) {
    this.bench = new Bench((event) => this.#events.push(event), board);
    const spell = ({ kind, args }: ScenarioEvent): ScenarioEvent => ({
      kind,
      args: args.map((value) => (typeof value === 'string' ? this.bench.wordFor(value) : value)),
    });
    traceClocks((trace) => this.#events.push(board ? spell(eventOf(trace)) : eventOf(trace)), EVENT_POINTS);
    currentKernel().onMessage = (message) => {
      this.#messages.push(message);
      if (faultOf(message) === 'warn') this.#events.push({ kind: 'warn', args: [] });
    };
  }

  /** After an oops the kernel is in no state to go on. */
  play(step: Step): Observation {
    const { board } = this.bench;
    if (board && step.verb === 'probe') return board.probe(String(step.args[0]));
    this.#events = [];
    this.#messages = [];
    const endWatch = board?.watch();
    const { result, oops, stalled } = this.#attempt(step);
    // Reading a board's hardware for a check calls its drivers, and what they then say is no part of the step.
    const [events, messages] = [this.#events.splice(0), this.#messages.splice(0)];
    return { result, oops, stalled, events, messages, activity: endWatch?.() };
  }

  #attempt(step: Step): Pick<Observation, 'result' | 'oops' | 'stalled'> {
    try {
      return { result: this.#run(step) };
    } catch (error) {
      if (error instanceof KernelOops) return { result: 'oops', oops: error.message, stalled: isStall(error) };
      // Only so much of a test's own fits in a real kernel.
      throw error instanceof RangeError && currentKernel().real ? new ImpossibleStep(error.message) : error;
    }
  }

  #run(step: Step): Value {
    if (step.verb === 'clock') return registerClock(step, this.bench);
    const { run, returns, parameters } = STEPS[step.verb];
    const args = step.args.map((value, at) => (parameters[at] === 'RATE' ? asUlong(Number(value)) : value));
    const result = run(this.bench, args, step.keys ?? {});
    if (returns === 'nothing') return 'none';
    return typeof result === 'string' ? this.bench.wordFor(result) : (result as number);
  }
}

/** Runs `work` on a freshly booted kernel that has the present one's command line, and is `board`'s if that is given. */
export function withPlayer<T>(work: (player: Player) => T, board?: PlayedBoard): T {
  return withKernel({ commandLine: currentKernel().commandLine }, () => work(new Player(board)));
}
