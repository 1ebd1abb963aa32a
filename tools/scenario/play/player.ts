/** Runs a case's steps on the framework and says what each did. It judges nothing. */
import { traceClocks } from '../../../framework/clk/index.ts';
import { KernelOops } from '../../../framework/kernel/oops.ts';
import { currentKernel, type KernelMessage, withKernel } from '../../../framework/kernel/state.ts';
import { EVENT_POINTS, eventOf } from '../../../suites/helpers/clock-events.ts';
import { STEPS } from '../language/steps.ts';
import type { ScenarioEvent, Step, Value } from '../language/syntax.ts';
import { Bench } from './bench.ts';
import { registerClock } from './register-clock.ts';

export interface Observation {
  /** `none` for a step with no result, and `oops` for one that crashed. */
  readonly result: Value;
  readonly events: readonly ScenarioEvent[];
  /** What the kernel logged, warnings included. */
  readonly messages: readonly KernelMessage[];
  /** Why it crashed, if it did. */
  readonly oops?: string;
}

export class Player {
  readonly bench = new Bench((event) => this.#events.push(event));
  #events: ScenarioEvent[] = [];
  #messages: KernelMessage[] = [];

  /** Takes over the running kernel's log. */
  constructor() {
    traceClocks((trace) => this.#events.push(eventOf(trace)), EVENT_POINTS);
    currentKernel().onMessage = (message) => {
      this.#messages.push(message);
      if (message.warning) this.#events.push({ kind: 'warn', args: [] });
    };
  }

  /** After an oops the kernel is in no state to go on. */
  play(step: Step): Observation {
    this.#events = [];
    this.#messages = [];
    try {
      return { result: this.#run(step), events: this.#events, messages: this.#messages };
    } catch (error) {
      if (!(error instanceof KernelOops)) throw error;
      return { result: 'oops', events: this.#events, messages: this.#messages, oops: error.message };
    }
  }

  #run(step: Step): Value {
    if (step.verb === 'clock') return registerClock(step, this.bench);
    const { run, returns } = STEPS[step.verb];
    const result = run(this.bench, step.args, step.keys ?? {});
    return returns === 'nothing' ? 'none' : (result as Value);
  }
}

/** Runs `work` on a freshly booted kernel that has the present one's command line. */
export function withPlayer<T>(work: (player: Player) => T): T {
  return withKernel({ commandLine: currentKernel().commandLine }, () => work(new Player()));
}
