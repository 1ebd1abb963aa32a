/** Runs a case's steps on the framework and says what each did. It judges nothing. */
import { type ClkTraceEvent, traceClocks } from '../../../framework/clk/index.ts';
import { IS_ERR } from '../../../framework/kernel/err-ptr.ts';
import { KernelOops } from '../../../framework/kernel/oops.ts';
import { MemoryRegister } from '../../../framework/kernel/registers.ts';
import { currentKernel, type KernelMessage, withKernel } from '../../../framework/kernel/state.ts';
import type { Pll } from '../../../suites/helpers/pll.ts';
import { CLOCK_TYPES, hasRegister } from '../language/clock-types.ts';
import { CLOCK_FLAGS, flagBits } from '../language/flags.ts';
import { STEPS } from '../language/steps.ts';
import type { ClockStep, ScenarioEvent, Step, Value } from '../language/syntax.ts';
import { Bench } from './bench.ts';

export interface Observation {
  /** `none` for a step with no result, and `oops` for one that crashed. */
  readonly result: Value;
  readonly events: readonly ScenarioEvent[];
  /** What the kernel logged, warnings included. */
  readonly messages: readonly KernelMessage[];
  /** Why it crashed, if it did. */
  readonly oops?: string;
}

const POINTS = [
  'clk_prepare',
  'clk_unprepare',
  'clk_enable',
  'clk_disable',
  'clk_set_rate',
  'clk_set_parent',
  'clk_set_phase',
  'clk_set_duty_cycle',
] as const;

function eventOf(trace: ClkTraceEvent<(typeof POINTS)[number]>): ScenarioEvent {
  switch (trace.point) {
    case 'clk_prepare':
      return { kind: 'prepare', args: [trace.clock] };
    case 'clk_unprepare':
      return { kind: 'unprepare', args: [trace.clock] };
    case 'clk_enable':
      return { kind: 'enable', args: [trace.clock] };
    case 'clk_disable':
      return { kind: 'disable', args: [trace.clock] };
    case 'clk_set_rate':
      return { kind: 'set_rate', args: [trace.clock, trace.rate] };
    case 'clk_set_parent':
      return { kind: 'set_parent', args: [trace.clock, trace.parent ?? 'none'] };
    case 'clk_set_phase':
      return { kind: 'set_phase', args: [trace.clock, trace.phase] };
    case 'clk_set_duty_cycle':
      return { kind: 'set_duty_cycle', args: [trace.clock, { num: trace.num, den: trace.den }] };
  }
}

export class Player {
  readonly bench = new Bench((event) => this.#events.push(event));
  #events: ScenarioEvent[] = [];
  #messages: KernelMessage[] = [];

  /** Takes over the running kernel's log. */
  constructor() {
    traceClocks((trace) => this.#events.push(eventOf(trace)), POINTS);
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
    if (step.verb === 'clock') return this.#register(step);
    const { run, returns } = STEPS[step.verb];
    const result = run(this.bench, step.args);
    return returns === 'nothing' ? 'none' : (result as Value);
  }

  #register(step: ClockStep): number {
    const { name, type, keys } = step;
    const { modes, register } = CLOCK_TYPES[type];
    const parent_names = keys.parents ?? [];
    const reg = new MemoryRegister(keys.reg);
    const flags = flagBits(CLOCK_FLAGS, keys.flags);
    const mode = flagBits(modes, keys.mode);
    const hw = register({ name, parent_names, parent: parent_names[0] ?? null, flags, mode, reg }, keys);
    if (IS_ERR(hw)) return hw.errno;
    const pll = type === 'pll' ? (hw as Pll) : undefined;
    this.bench.addClock({ name, step, hw, register: hasRegister(type) ? reg : undefined, pll });
    return 0;
  }
}

/** Runs `work` on a freshly booted kernel that has the present one's command line. */
export function withPlayer<T>(work: (player: Player) => T): T {
  return withKernel({ commandLine: currentKernel().commandLine }, () => work(new Player()));
}
