/** How often each handle has prepared and enabled its clock. The model keeps count of that, and Linux does not. */
import type { ClockSnapshot, ConsumerSnapshot } from '../../../framework/clk/index.ts';
import { ULONG_MAX } from '../../../framework/kernel/integers.ts';
import type { Verb } from '../language/steps.ts';
import type { Step } from '../language/syntax.ts';
import type { Observation } from './player.ts';

type Counts = Pick<ConsumerSnapshot, 'prepare_count' | 'enable_count'>;

const NONE: Counts = { prepare_count: 0, enable_count: 0 };
const UNLIMITED = { dev_id: null, provider: false, min_rate: 0, max_rate: ULONG_MAX, exclusive_count: 0 };

const CHANGES: Partial<Record<Verb, readonly [prepare: number, enable: number]>> = {
  clk_prepare: [1, 0],
  clk_enable: [0, 1],
  clk_prepare_enable: [1, 1],
  clk_unprepare: [-1, 0],
  clk_disable: [0, -1],
  clk_disable_unprepare: [-1, -1],
};

export class Holds {
  /** By clock, and then by handle. */
  readonly #counts = new Map<string, Map<string, Counts>>();

  /** `clock` is the one behind the step's handle. */
  follow(step: Step, { result }: Observation, clock: string | undefined): void {
    if (step.verb === 'clock' || clock === undefined) return;
    const handle = String(step.args[0]);
    const handles = this.#counts.get(clock) ?? new Map<string, Counts>();
    this.#counts.set(clock, handles);
    if (step.verb === 'clk_put') handles.delete(handle);
    const change = CHANGES[step.verb];
    if (!change || (result !== 0 && result !== 'none')) return;
    const { prepare_count, enable_count } = handles.get(handle) ?? NONE;
    handles.set(handle, {
      prepare_count: Math.max(0, prepare_count + change[0]),
      enable_count: Math.max(0, enable_count + change[1]),
    });
  }

  /** A real clock's consumers, with their counts. A handle from a lookup cannot be told there, and is added. */
  consumersOf({ name, consumers }: Pick<ClockSnapshot, 'name' | 'consumers'>): ConsumerSnapshot[] {
    const left = new Map(this.#counts.get(name));
    const known = consumers.map(({ dev_id, con_id, provider, min_rate, max_rate, exclusive_count }) => {
      const handle = provider ? name : (con_id ?? '');
      const counts = left.get(handle) ?? NONE;
      left.delete(handle);
      return { dev_id, con_id, provider, min_rate, max_rate, exclusive_count, ...counts };
    });
    return [...known, ...[...left].map(([con_id, counts]) => ({ ...UNLIMITED, con_id, ...counts }))];
  }
}
