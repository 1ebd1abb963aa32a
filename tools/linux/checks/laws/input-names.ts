import type { Input } from '../../agent/answers.ts';
import { describeDeath } from '../../agent/places.ts';
import type { Clock } from '../../board/clocks.ts';
import { isMisspelling } from '../../board/misspelling.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { inputsWord, wordFor } from '../../board/words.ts';
import { failed, type Law, PASSED, type Verdict } from './law.ts';
import { startStep } from './steps.ts';

/**
 * An external input is often named after the clock that it feeds, or like another provider's. So only a clock of the
 * same provider counts, and none that takes this input, or that the clock has as an input already.
 */
function meantBy(written: string, clock: Clock, board: RunningBoard): Clock[] {
  return board.clocks.filter(
    (other) =>
      other.node === clock.node &&
      isMisspelling(written, other.name) &&
      !other.inputs.some(({ name, firmwareName }) => name === written || firmwareName === written) &&
      !clock.inputs.some((input) => input.clock === other.name),
  );
}

const isOutputOfSomeNode = (name: string, { kernel }: RunningBoard): boolean =>
  kernel.root.subtree().some((node) => node.strings('clock-output-names')?.includes(name));

function complaintAbout({ name, firmwareName }: Input, clock: Clock, board: RunningBoard): string | undefined {
  // What the devicetree is asked for, a board is free to leave out. But then no clock of that name would be there.
  if (firmwareName !== undefined) {
    const namesake = name === undefined ? board.clock(firmwareName) : undefined;
    const isLost =
      namesake && !board.isStandIn(namesake) && (namesake.node === clock.node || clock.inputs.length === 1);
    return isLost
      ? `"${firmwareName}" is sought in the node's clock-names, and is not there; a clock has that name`
      : undefined;
  }
  const meant = name === undefined ? [] : meantBy(name, clock, board).map((other) => `"${other.name}"`);
  if (name === undefined || meant.length === 0 || isOutputOfSomeNode(name, board)) return undefined;
  return `nothing provides "${name}", and its driver registers ${meant.slice(0, 3).join(' and ')}`;
}

/** An input that is absent is no fault in itself: many come from pins, or from chips that this board lacks. */
export const INPUTS_ARE_SPELT_RIGHT: Law = {
  name: 'inputs_are_spelt_right',
  appliesTo: ({ inputs }) => inputs.length > 0,
  judge: (clock, { board }) =>
    clock.inputs.map((input, index): Verdict => {
      const complaint = clock.lookupDeath
        ? `looking up the inputs ${describeDeath(board.symbols, clock.lookupDeath)}`
        : input.clock === undefined && complaintAbout(input, clock, board);
      if (!complaint) return PASSED;
      const fields = [{ field: 'inputs', comparison: '!=', value: inputsWord(clock.inputs) } as const];
      const step = startStep({ kind: 'expect', clock: wordFor(clock.name), fields });
      return failed([`input ${index} of ${clock.name}: ${complaint}`], [step]);
    }),
};
