/** Finds the call that a suite must not make unasked, because the kernel would not survive it in good order. */
import type { Core } from '../../../framework/clk/tree/core.ts';
import { coreOf } from '../../../framework/clk/tree/registry.ts';
import { makesHandle } from '../language/steps.ts';
import type { ScenarioCase, Step } from '../language/syntax.ts';
import type { Bench } from '../play/bench.ts';
import { playSteps } from '../play/play-case.ts';
import { withPlayer } from '../play/player.ts';

export interface Hazard {
  readonly step: Step;
  readonly why: string;
}

/** Follows who points at whom, to tell when a step frees something that is still pointed at. */
class Pointers {
  /** By the name of a clock or of a consumer, the clock's core and the names of its consumers. */
  readonly #clocks = new Map<string, { readonly core: Core; readonly consumers: Set<string> }>();
  readonly #listening = new Set<string>();

  /** Takes in a step that has been played, and says what it left dangling. */
  follow(step: Step, bench: Bench): string | undefined {
    if (step.verb === 'clock') {
      const added = bench.clocks.get(step.name);
      if (added?.step === step) this.#clocks.set(step.name, { core: coreOf(added.hw), consumers: new Set() });
      return undefined;
    }
    const name = String(step.args[0]);
    const clock = this.#clocks.get(makesHandle(step.verb) ? (bench.clockOf(name) ?? '') : name);
    if (makesHandle(step.verb) && clock) this.#clocks.set(name, { ...clock, consumers: clock.consumers.add(name) });
    if (step.verb === 'clk_put') clock?.consumers.delete(name);
    if (step.verb === 'clk_notifier_register') this.#listening.add(name);
    if (step.verb === 'clk_notifier_unregister') this.#listening.delete(name);
    if ((step.verb === 'clk_put' || step.verb === 'clk_unregister') && this.#listening.has(name)) return 'a notifier';
    if (step.verb !== 'clk_unregister') return undefined;
    if (clock?.consumers.size) return 'a consumer';
    return clock?.core.children.newest ? 'a child' : bench.dangling;
  }
}

/**
 * The model is asked as well as the file, since a known fault states the result that it wants, not the crash.
 * Throws an `InputError` for a step that cannot be done.
 */
export function findHazard(file: string, { steps }: ScenarioCase): Hazard | undefined {
  const pointers = new Pointers();
  let hazard: Hazard | undefined;
  withPlayer((player) =>
    playSteps(file, steps, player, (step, { oops }) => {
      if (step.result === 'oops' || oops !== undefined) {
        hazard ??= {
          step,
          why: oops === undefined ? 'The scenario expects a crash here.' : 'Linux 6.12 crashes here.',
        };
        return 'stop';
      }
      const dangling = pointers.follow(step, player.bench);
      if (dangling) hazard ??= { step, why: `In Linux 6.12 this leaves ${dangling} pointing at freed memory.` };
      return undefined;
    }),
  );
  return hazard;
}
