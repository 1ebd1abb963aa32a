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
import type { Sample, Samples } from './exercises.ts';
import type { Finding, Sides } from './finding.ts';
import { resetAndDomainExercises } from './resets-and-domains.ts';

export interface Labs {
  readonly before: BoardLab;
  readonly after: BoardLab;
}

export interface BoardComparison {
  readonly board: BoardFile;
  readonly sides: Sides;
  readonly causes: readonly Cause[];
  /** All that differs in the plain world. */
  readonly findings: readonly Finding[];
  readonly samples: Samples;
  readonly tally: Tally;
  /** Why some of the board could not be compared at all. */
  readonly notTried: readonly string[];
  /** Those of `notTried` that may hide something of the change. */
  readonly doubts: readonly string[];
}

/** What a provider gives beyond an index that kills it is not known, but for the indices that the board uses. */
async function indicesNotAsked({ before, after }: Sides): Promise<{ why: string; isChanged: boolean }[]> {
  const changes = new Set([before, after].flatMap(({ kernel }) => [...kernel.view.changes.keys()]));
  const [old, now] = await Promise.all([before.providers(), after.providers()]);
  const nodes = new Set([...now.crashes, ...old.crashes].map(({ node }) => node));
  return [...nodes].flatMap((node) => {
    const [was, is] = [old, now].map(({ crashes }) => crashes.find((crash) => crash.node === node));
    const [crash, { symbols, kernel }] = is ? [is, after] : [was, before];
    if (!crash) return [];
    const drivers = kernel.candidates.find((one) => one.node.path === node)?.drivers ?? [];
    const asked = `${node}, asked for index ${cellsWord(crash.cells)}, ${describeDeath(symbols, crash.death)}`;
    return {
      why: `${asked}; beyond that, it was asked only for what the board uses`,
      isChanged: `${was?.cells}` !== `${is?.cells}` || drivers.some(({ file }) => changes.has(file)),
    };
  });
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
  const samples = new Map<string, readonly Sample[]>();
  const findings = [
    ...(await compareBoots(sides)),
    ...(await withProgress(progress, () => compareBehaviour(sides, hints, tally, samples))),
    ...(await compareResetsAndDomains(sides, exercises, tally)),
  ];
  // Starting the PLLs hides what a driver does with one that the boot loader has not set.
  const given = labs.after.settings.registerFiles.flatMap(readRegisterFile);
  if (findings.length === 0 && sides.after.boot.plan.registers.length > given.length)
    findings.push(...(await compareBoots(await bootBoth({ isBare: true, likeFile: null }))));
  const unasked = await indicesNotAsked(sides);
  return {
    board,
    sides,
    causes: findCauses(findings),
    findings,
    samples,
    tally,
    notTried: [...notTried, ...unasked.map(({ why }) => why)],
    doubts: [...notTried, ...unasked.flatMap(({ why, isChanged }) => (isChanged ? [why] : []))],
  };
}
