import { counted } from '../../../../framework/input/counted.ts';
import { describeDeath } from '../../agent/places.ts';
import { readRegisterFile } from '../../board/hardware/register-file.ts';
import type { BoardLab, BoardSetup } from '../../board/open-board.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { cellsWord } from '../../board/words.ts';
import { withProgress } from '../../build/progress.ts';
import type { BoardFile } from '../../tree/board-file.ts';
import { type Cause, findCauses } from './causes.ts';
import { compareBehaviour, compareResetsAndDomains, type Tally } from './compare-behaviour.ts';
import { compareBoots } from './compare-boots.ts';
import type { Sides } from './finding.ts';
import { resetAndDomainExercises } from './resets-and-domains.ts';

export interface Labs {
  readonly before: BoardLab;
  readonly after: BoardLab;
}

export interface BoardComparison {
  readonly board: BoardFile;
  readonly sides: Sides;
  readonly causes: readonly Cause[];
  readonly tally: Tally;
  /** Why some of the board could not be compared at all. */
  readonly notTried: readonly string[];
}

/** What a provider gives beyond an index that kills it is not known, but for the indices that the board uses. */
async function indicesNotAsked({ before, after }: Sides): Promise<string[]> {
  const texts = new Map<string, string>();
  for (const board of [before, after])
    for (const { node, cells, death } of (await board.providers()).crashes.toReversed())
      texts.set(
        node,
        `${node}, asked for index ${cellsWord(cells)}, ${describeDeath(board.symbols, death)}; beyond that, it was asked only for what the board uses`,
      );
  return [...texts.values()];
}

/** Each board that it boots is added to `booted`, for the caller to close. */
export async function compareBoard(
  labs: Labs,
  board: BoardFile,
  hints: readonly number[],
  booted: RunningBoard[],
): Promise<BoardComparison> {
  async function boot(lab: BoardLab, setup: BoardSetup): Promise<RunningBoard> {
    const running = await lab.boot(board, setup);
    booted.push(running);
    return running;
  }

  /** The side without the change is given just what the other started with. */
  async function bootBoth(setup: BoardSetup): Promise<Sides> {
    const after = await boot(labs.after, setup);
    const { registers, skipsAssignments, standInRates } = after.boot.plan;
    const same = { registers, skipsAssignments, standInRates, isBare: true, likeFile: null };
    return { after, before: await boot(labs.before, same) };
  }

  const sides = await bootBoth({});
  const tally = { clocks: 0, gates: 0, inputs: 0, ratesAsked: 0, ratesSet: 0, waveforms: 0, resets: 0, domains: 0 };
  const progress = (): string =>
    `trying ${board.name}: ${tally.clocks} of ${counted(sides.after.clocks.length, 'clock')}`;
  const { exercises, notTried } = await resetAndDomainExercises(sides);
  const findings = [
    ...(await compareBoots(sides)),
    ...(await withProgress(progress, () => compareBehaviour(sides, hints, tally))),
    ...(await compareResetsAndDomains(sides, exercises, tally)),
  ];
  // Starting the PLLs hides what a driver does with one that the boot loader has not set.
  const given = labs.after.settings.registerFiles.flatMap(readRegisterFile);
  if (findings.length === 0 && sides.after.boot.plan.registers.length > given.length)
    findings.push(...(await compareBoots(await bootBoth({ isBare: true, likeFile: null }))));
  return {
    board,
    sides,
    causes: findCauses(findings),
    tally,
    notTried: [...notTried, ...(await indicesNotAsked(sides))],
  };
}
