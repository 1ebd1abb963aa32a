/** `diff --against` with another tree: what changes for a board from one release to the next. */
import { counted } from '../../../../framework/input/counted.ts';
import { InputError } from '../../../../framework/input/input-error.ts';
import { EXIT } from '../../../io/exit-code.ts';
import { inert } from '../../../io/inert.ts';
import { writeOut } from '../../../io/streams.ts';
import { BoardLab } from '../../board/open-board.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import type { BoardFile } from '../../tree/board-file.ts';
import { boardsForFile } from '../../tree/boards-for-files.ts';
import { releaseOf } from '../../tree/release.ts';
import type { Cause } from './causes.ts';
import { type BoardComparison, compareBoard, type Labs } from './compare-board.ts';
import { realNames } from './compare-boots.ts';
import { jsonReport, someOf, textReport } from './report.ts';

export interface TreesRequest {
  readonly boards: readonly string[];
  /** From the top of the tree. With some, only their clocks are told of. */
  readonly drivers: readonly string[];
  readonly all: boolean;
  readonly json: boolean;
}

interface Changes extends BoardComparison {
  readonly added: readonly string[];
  readonly removed: readonly string[];
}

/** For each driver, the first that both trees have, or else a made-up one. */
async function boardsFor(drivers: readonly string[], { before, after }: Labs): Promise<BoardFile[]> {
  const chosen = new Map<string, BoardFile>();
  for (const driver of drivers) {
    const lacking = [after, before].find(({ view }) => !view.read(driver));
    if (lacking) throw new InputError(`${lacking.view.tree} has no such file`, { file: driver });
    const lab = before.withDrivers([driver]);
    const { boards, chips } = await boardsForFile(driver, lab.finder);
    const real = boards.find(({ path }) => after.view.read(path));
    const board = real ? { ...real, drivers: [driver] } : chips[0] && (await lab.makeUp(chips[0]));
    if (!board) throw new InputError('no board that both trees have uses it; name one with --board', { file: driver });
    chosen.set(board.path, board);
  }
  return [...chosen.values()];
}

function changesIn(comparison: BoardComparison, drivers: readonly string[]): Changes {
  const { before, after } = comparison.sides;
  const isWanted = (driver: string | undefined): boolean => drivers.length === 0 || drivers.includes(driver ?? '');
  const onlyIn = (board: RunningBoard, other: RunningBoard): string[] => {
    const others = realNames(other);
    return board.clocks
      .filter((clock) => !board.isStandIn(clock) && !others.has(clock.name) && isWanted(board.driverOf(clock)))
      .map(({ name }) => name);
  };
  const [added, removed] = [onlyIn(after, before), onlyIn(before, after)];
  const [oldNodes, newNodes] = [before, after].map(({ kernel }) => kernel.root.subtree().map(({ path }) => path));
  // A node that comes or goes is told by its clocks.
  const isListed = (name: string): boolean =>
    added.includes(name) || removed.includes(name) || oldNodes?.includes(name) !== newNodes?.includes(name);
  const causes = comparison.causes.flatMap((cause): Cause[] => {
    const followers = cause.followers.filter((name) => !isListed(name));
    const isNews = !isListed(cause.subject) || followers.length > 0;
    return isNews && isWanted(cause.driver)
      ? [{ ...cause, followers, alike: cause.alike.filter((name) => !isListed(name)) }]
      : [];
  });
  return { ...comparison, causes, added, removed };
}

function tell(changes: Changes, all: boolean): string[] {
  const listed = (['added', 'removed'] as const)
    .filter((key) => changes[key].length > 0)
    .map((key) => inert(`  ${counted(changes[key].length, 'clock')} ${key}: ${someOf(changes[key], all)}`));
  const [title = '', ...rest] = textReport(changes, all);
  return [
    '',
    listed.length > 0 ? title.replace(/nothing differs$/, 'no clock that both have differs') : title,
    ...listed,
    ...rest,
  ];
}

/** `lab` has the newer tree, and `other` is the folder of the older. */
export async function diffTrees(lab: BoardLab, other: string, request: TreesRequest): Promise<number> {
  const { drivers, all, json } = request;
  const labs = { before: await BoardLab.open({ ...lab.settings, tree: other }, lab.site.signal), after: lab };
  if (request.boards.length + drivers.length === 0)
    throw new InputError('two trees differ in too much to try it all: name a board with --board, or some drivers');
  const named: BoardFile[] = [];
  for (const board of request.boards) named.push(await labs.before.find(board));
  const moved = named.find(({ path, source }) => source === undefined && !lab.view.read(path));
  if (moved) throw new InputError(`${lab.view.tree} has no such board`, { file: moved.path });
  const title = `Linux ${releaseOf(labs.before.view.tree)} -> ${releaseOf(lab.view.tree)}`;
  if (!json) writeOut(`${title}\n`);
  const boards: Changes[] = [];
  for (const board of named.length > 0 ? named : await boardsFor(drivers, labs)) {
    const booted: RunningBoard[] = [];
    try {
      const changes = changesIn(await compareBoard(labs, board, [], booted), drivers);
      if (!json) writeOut(`${tell(changes, all).join('\n')}\n`);
      boards.push(changes);
    } finally {
      await Promise.all(booted.map((one) => one.close()));
    }
  }
  if (json) {
    const told = boards.map((one) => ({ ...jsonReport(one), added: one.added, removed: one.removed }));
    writeOut(`${JSON.stringify({ title, boards: told }, null, 2)}\n`);
  }
  if (boards.some(({ causes, added, removed }) => causes.length + added.length + removed.length > 0))
    return EXIT.failed;
  const hasRun = (driver: string): boolean =>
    boards.some(({ sides: { after } }) => after.clocks.some((clock) => after.driverOf(clock) === driver));
  const [doubt] = [
    ...boards.flatMap(({ doubts }) => doubts),
    ...boards.flatMap(({ sides }) => sides.after.standInNotices),
    ...drivers.flatMap((driver) => (hasRun(driver) ? [] : `${driver} gave no clock`)),
  ];
  if (doubt) throw new InputError(`nothing differs, but not all was tried: ${doubt}`);
  return EXIT.ok;
}
