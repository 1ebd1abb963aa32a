import fc from 'fast-check';
import { InputError } from '../../../framework/input/input-error.ts';
import type { Step } from '../language/syntax.ts';
import type { PlayedBoard } from '../play/board.ts';
import { diagnose, type KnownFault } from './known-faults.ts';
import { type Breach, withLawChecker } from './law-checker.ts';
import type { LawName } from './law-names.ts';
import { randomMoves, randomTreeAndMoves } from './random-calls.ts';
import { shrink, stepsOf } from './shrink.ts';

export interface Search {
  /** Where `setUps` come from. */
  readonly file: string;
  readonly seed: number;
  readonly runs: number;
  readonly laws: readonly LawName[];
  /** The steps that build each of the user's trees. With none, the trees are random too. */
  readonly setUps: readonly (readonly Step[])[];
  readonly board?: PlayedBoard;
}

export interface FuzzFailure {
  /** Counted from 1. It is 0 for a breach in the user's own steps. */
  readonly run: number;
  readonly breach: Breach;
  readonly fault: KnownFault | undefined;
}

/** Runs are drawn in batches, so that memory does not grow with their number. */
const BATCH = 500;

/** What tells one unknown breach from another: the law, and the ingredients that shrinking could not take away. */
function shapeOf(breach: Breach): string {
  const ingredients = stepsOf(breach).flatMap((step) =>
    step.verb === 'clock' && step.keys.parents?.length
      ? [step.type, ...(step.keys.flags ?? []), ...(step.keys.mode ?? [])]
      : [],
  );
  return [breach.law, ...new Set(ingredients.sort())].join(' ');
}

/** The user's steps without those that break a law, and those breaches. */
function vet(steps: readonly Step[], { file, board }: Search): { lawful: readonly Step[]; breaches: Breach[] } {
  const breaches: Breach[] = [];
  let lawful: readonly Step[] = [];
  for (let rest = steps; rest.length > 0; ) {
    const found = withLawChecker(
      lawful,
      (checker) => {
        lawful = checker.played;
        const broken = checker.play(rest);
        if (!checker.tooDeep) return broken;
        const { oops, step } = checker.tooDeep;
        throw new InputError(`the tree is past the model's limit, so it cannot be fuzzed (${oops})`, {
          file,
          line: step.line,
        });
      },
      board,
    );
    breaches.push(...found);
    rest = found[0] ? rest.slice(rest.indexOf(found[0].turn.step) + 1) : [];
  }
  return { lawful, breaches };
}

function* allRuns(search: Search): Generator<[run: number, breaches: Breach[]]> {
  const { seed, runs, setUps, board } = search;
  const vetted = setUps.map((steps) => vet(steps, search));
  yield [0, vetted.flatMap(({ breaches }) => breaches)];
  const draws = setUps.length > 0 ? randomMoves : randomTreeAndMoves;
  const seeds = fc.sample(fc.noBias(fc.integer()), { seed, numRuns: Math.ceil(runs / BATCH) });
  let run = 0;
  for (const batchSeed of seeds) {
    for (const moves of fc.sample(draws, { seed: batchSeed, numRuns: Math.min(BATCH, runs - run), unbiased: true })) {
      const lawful = vetted[run++ % vetted.length]?.lawful ?? [];
      const breaches = withLawChecker(
        lawful,
        (checker) => moves.flatMap((move) => checker.play(move(checker.bench, checker.tree))),
        board,
      );
      yield [run, breaches];
    }
  }
}

/** Yields for each run the breaches that are new, shrunk. */
export function* findBreaches(search: Search): Generator<FuzzFailure[]> {
  const seen = new Set<KnownFault | string>();
  function ifNew(run: number, whole: Breach): FuzzFailure[] {
    const suspect = diagnose(whole);
    if (suspect && seen.has(suspect)) return [];
    // A known fault must not turn into another as it shrinks. An unknown one may: it is often known ones, entangled.
    const isSame = (other: Breach) => other.law === whole.law && (!suspect || diagnose(other) === suspect);
    const breach = shrink(whole, isSame, search.setUps.length > 0);
    const fault = diagnose(breach);
    const identity = fault ?? shapeOf(breach);
    if (seen.has(identity)) return [];
    seen.add(identity);
    return [{ run, breach, fault }];
  }
  for (const [run, breaches] of allRuns(search))
    yield breaches.filter(({ law }) => search.laws.includes(law)).flatMap((whole) => ifNew(run, whole));
}
