import type { ClockStep } from '../../scenario/language/syntax.ts';
import type { BoardClock } from '../board.ts';
import { guessType } from './guess-type.ts';

export interface Typed extends Pick<ClockStep, 'type' | 'keys'> {
  /** What is guessed about it, and on what grounds. Absent if all is known. */
  readonly guess?: string;
  /** It cannot take all the inputs that the real clock has. */
  readonly hasOneInput?: boolean;
  /** By default it has only its parent. */
  readonly inputs?: readonly ({ readonly clock: string } | { readonly missing: string })[];
  /** The limits that its driver has set. */
  readonly range?: readonly [min: number, max: number];
}

/** Where an import's clocks come from, and what that can tell of each. */
export interface Witness {
  readonly noun: 'dump' | 'board';
  /** For the top of the scenario: what is true in it, and what is guessed. */
  readonly heading: readonly string[];
  typeOf(clock: BoardClock): Typed;
}

export const DUMP: Witness = {
  noun: 'dump',
  heading: [
    'A dump shows rates, parents and counts. Every type, width and flag below is a guess that gives those figures,',
    'and a mux has only the parent that it had then. Phases and duty cycles are left out.',
  ],
  typeOf(clock) {
    const { type, keys, evidence } = guessType(clock);
    return { type, keys, guess: evidence };
  },
};
