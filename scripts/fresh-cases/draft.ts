import { findHazard } from '../../tools/scenario/export/hazards.ts';
import { makesHandle } from '../../tools/scenario/language/steps.ts';
import type { Step } from '../../tools/scenario/language/syntax.ts';
import type { Bench } from '../../tools/scenario/play/bench.ts';
import { ImpossibleStep } from '../../tools/scenario/play/impossible-step.ts';
import type { Player } from '../../tools/scenario/play/player.ts';

/** A case as it grows. Each step is played on the model, so that the next can be chosen to fit. */
export class Draft {
  readonly steps: Step[] = [];
  readonly bench: Bench;
  /** Why the kernel crashed, once it has. No step is added after that. */
  oops: string | undefined;
  readonly #player: Player;

  constructor(player: Player) {
    this.#player = player;
    this.bench = player.bench;
  }

  /** The first argument of each step with this verb. */
  named(verb: Step['verb']): string[] {
    return [
      ...new Set(
        this.steps.flatMap((step) => (step.verb === verb && step.verb !== 'clock' ? String(step.args[0]) : [])),
      ),
    ];
  }

  get clocks(): string[] {
    return [...this.bench.clocks.keys()];
  }

  get consumers(): string[] {
    const made = this.steps.flatMap((step) =>
      step.verb !== 'clock' && makesHandle(step.verb) ? String(step.args[0]) : [],
    );
    return [...new Set(made)].filter((name) => this.bench.clockOf(name) !== undefined);
  }

  /** Leaves out a step that cannot be done, or after which the kernel would use freed memory. */
  add(step: Step): void {
    if (this.oops !== undefined || !this.#isAllowed(step)) return;
    try {
      this.oops = this.#player.play(step).oops;
      this.steps.push(step);
    } catch (error) {
      if (!(error instanceof ImpossibleStep)) throw error;
    }
  }

  #isAllowed(step: Step): boolean {
    if (step.verb === 'clock') return true;
    const name = String(step.args[0]);
    if (makesHandle(step.verb)) return this.bench.clockOf(name) === undefined;
    if (step.verb !== 'clk_put' && step.verb !== 'clk_unregister') return true;
    if (!(step.verb === 'clk_put' ? this.consumers : this.clocks).includes(name)) return false;
    return !findHazard('', { name: '', steps: [...this.steps, step] });
  }
}
