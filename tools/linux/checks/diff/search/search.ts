/**
 * Much of a driver runs only when the world is not as usual. This looks for the worlds in which the changed lines run
 * or matter, on a board that has been compared already. The same patch always gets the same trials.
 */

import type { RunningBoard } from '../../../board/running-board.ts';
import { withProgress } from '../../../build/progress.ts';
import type { BoardComparison } from '../compare-board.ts';
import { objectsWith } from '../proof/compiled-file.ts';
import type { Part } from '../proof/proof.ts';
import type { Prover } from '../proof/prover.ts';
import { clocksOfNote, searchAfterBoot } from './after-boot.ts';
import { searchAtBoot } from './at-boot.ts';
import { Focus } from './focus.ts';
import { BUDGET, Hunt } from './hunt.ts';
import { compareLifecycle } from './lifecycle.ts';

/** No world leads to what this board does not have. Where calls are proven only reordered, the nth would be another. */
const isWorthSearching = (part: Part): boolean =>
  part.state === 'differs' ||
  (part.state === 'not-tried' && !['not-built', 'not-compiled', 'other-chip'].includes(part.gap));

export class WorldSearch {
  readonly #prover: Prover;
  readonly #hints: readonly number[];
  readonly #tried = new Set<string>();

  constructor(prover: Prover, hints: readonly number[]) {
    this.#prover = prover;
    this.#hints = hints;
  }

  /** The prover must know of the comparison. Boards that show a difference are added to `booted`. */
  async on(comparison: BoardComparison, booted: RunningBoard[]): Promise<BoardComparison> {
    const { board, sides, causes, samples, tally } = comparison;
    const proof = await this.#prover.proof();
    const isBuilt = (file: string): boolean => objectsWith(file, sides.after.kernel).length > 0;
    const here = proof.filter((part) => isBuilt(part.file) && isWorthSearching(part));
    if (here.length === 0) return comparison;
    const focus = new Focus(sides.after, this.#prover.editedFiles, here);
    if (focus.isEmpty && causes.length > 0) return comparison;
    const hunt = new Hunt({ ...comparison, focus }, this.#prover, proof, this.#tried);
    const progress = (): string =>
      `searching ${board.name}: ${hunt.spent.trials} of ${BUDGET.trials} trials, ${hunt.spent.boots} of ${BUDGET.boots} boots`;
    await withProgress(progress, async () => {
      const clocks = focus.isEmpty ? [] : await clocksOfNote(hunt, samples);
      const uses = clocks.flatMap((subject) => (samples.get(subject) ?? []).map((sample) => ({ ...sample, subject })));
      await searchAfterBoot(hunt, uses, this.#hints);
      const lifecycle = await compareLifecycle(hunt);
      // What can go wrong in a second probe is tried on the first.
      const upToBinding = lifecycle.map((one) => ({ ...one, steps: one.steps.filter(({ verb }) => verb !== 'bind') }));
      await searchAfterBoot(hunt, upToBinding, []);
      if (!focus.isEmpty || !hunt.hasDiffered) await searchAtBoot({ hunt, labs: this.#prover.labs, samples, booted });
    });
    return { ...comparison, causes: [...causes, ...hunt.causes], tally: { ...tally, ...hunt.spent } };
  }
}
