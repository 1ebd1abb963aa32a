/** Which of a tree's boards use some source files. Hundreds may, so it picks one for each chip, and a few at most. */

import { basename, dirname } from 'node:path';
import { InputError } from '../../../framework/input/input-error.ts';
import { DeviceNode } from '../../../framework/of/live/device-node.ts';
import { affectedSymbols, chipsOfEdits } from './affected-symbols.ts';
import { type BoardFile, boardAt, readBoard } from './board-file.ts';
import { DevicetreeSources } from './devicetree-sources.ts';
import { isFramework } from './framework.ts';
import { Makefiles } from './makefiles.ts';
import { matchDrivers } from './match-drivers.ts';
import { type Architecture, architectureInPath, compatiblesOf, isEnabled } from './nodes.ts';
import { scanSource, withCompatiblesSpelt } from './scan-source.ts';
import { SourceIndex } from './source-index.ts';
import { TreeView } from './tree-view.ts';

export interface BoardChoice {
  readonly boards: readonly BoardFile[];
  /** The file is the framework's or a helper, or serves more chips than were picked. */
  readonly isSpread: boolean;
  /** The compatibles for which a board was sought, best first. */
  readonly chips: readonly string[];
}

export const MOST_BOARDS = 6;
/** How many boards of a chip are read in search of one that has the node enabled. */
const MOST_TRIES = 6;

/** The compatibles of the drivers that reach a file, or the edit to one `name` in it, best first. */
function compatiblesReaching(file: string, view: TreeView, index: SourceIndex, name?: string): string[] {
  const [before, after] = [new TreeView(view.tree).text(file), view.text(file)];
  const own = [before, after]
    .flatMap((text) => scanSource(withCompatiblesSpelt(text, (header) => view.text(header))).matches)
    .map(([compatible]) => compatible);
  if (own.length > 0 && !isFramework(file))
    return [...new Set([...inTurns([...chipsOfEdits(before, after).values()]), ...own])];
  const above = index.compatiblesAbove(file);
  if (above.length > 0) return above;

  const folder = isFramework(file) || !file.startsWith('drivers/clk/') ? 'drivers/clk' : dirname(file);
  const affected = affectedSymbols(before, after, name);
  const defined = file.endsWith('.c') ? scanSource(after || before).defines : [];
  const wanted = defined.filter((name) => affected.has(name));
  const signs = file.endsWith('.c') ? (wanted.length > 0 ? wanted : defined) : [basename(file)];
  const drivers = index.filesIn(folder).filter((one) => index.compatiblesOf(one).length > 0 && !isFramework(one));
  const uses = (text: string): number => signs.reduce((sum, sign) => sum + text.split(sign).length - 1, 0);
  const ranked = drivers
    .map((driver) => ({ driver, text: view.text(driver) }))
    .map(({ driver, text }) => ({ driver, uses: uses(text), size: text.length }))
    .sort((a, b) => b.uses - a.uses || b.size - a.size);
  // With no user in sight, they reach it through a macro or another helper, or it lies beneath them all.
  const isReached = ranked.some((one) => one.uses > 0);
  const users = ranked.filter(
    (one) => one.uses > 0 || (!isReached && (isFramework(file) || file.startsWith('drivers/clk/'))),
  );
  const vendors =
    folder === 'drivers/clk' ? firstOfEachFolder(users.map(({ driver }) => driver)) : users.map(({ driver }) => driver);
  // A driver for many chips builds each one's file under the option that guards its compatible.
  const options = new Makefiles(view).optionsFor(file) ?? [];
  const guarded = vendors.flatMap((driver) =>
    index
      .compatiblesOf(driver)
      .filter((compatible) =>
        index.driversFor(compatible).some((match) => match.options.some((option) => options.includes(option))),
      ),
  );
  if (guarded.length > 0) return guarded;
  if (name === undefined)
    return vendors.flatMap((driver) => index.compatiblesOf(driver).slice(0, vendors.length > 1 ? 1 : undefined));
  // The search for one edit goes on to each driver's other chips, and then to each vendor's other drivers.
  const everyUser = [...vendors, ...users.map(({ driver }) => driver)];
  return [
    ...new Set([
      ...inTurns(vendors.map((driver) => index.compatiblesOf(driver))),
      ...everyUser.flatMap((driver) => index.compatiblesOf(driver)),
    ]),
  ];
}

function firstOfEachFolder(files: readonly string[]): string[] {
  return files.filter((file, at) => files.findIndex((other) => dirname(other) === dirname(file)) === at);
}

/** One from each list in turn, so that no file takes all the places. */
export function inTurns<T>(lists: readonly (readonly T[])[]): T[] {
  const longest = Math.max(0, ...lists.map(({ length }) => length));
  return [
    ...new Set(Array.from({ length: longest }, (_, at) => lists.flatMap((list) => list.slice(at, at + 1))).flat()),
  ];
}

interface Site {
  readonly buildDir: string;
  readonly moreDrivers?: readonly string[];
}

export interface FoundBoard extends BoardFile {
  /** Of its enabled nodes. */
  readonly compatibles: ReadonlySet<string>;
  /** Those of them whose drivers can run here. */
  readonly driven: ReadonlySet<string>;
}

export class BoardFinder {
  readonly index: SourceIndex;
  readonly view: TreeView;
  readonly sources: DevicetreeSources;
  readonly #site: Site;
  readonly #chips = new Map<string, string[]>();

  constructor(view: TreeView, site: Site, sources = new DevicetreeSources(view)) {
    this.index = new SourceIndex(view, site.buildDir, site.moreDrivers);
    this.view = view;
    this.#site = site;
    this.sources = sources;
  }

  /** The compatibles whose drivers may reach the file, or the edit to one `name` in it, best first. */
  chipsFor(file: string, name?: string): string[] {
    const chips = this.#chips.get(`${file} ${name}`) ?? compatiblesReaching(file, this.view, this.index, name);
    this.#chips.set(`${file} ${name}`, chips);
    return chips;
  }

  withChip(compatible: string, architecture?: Architecture): Promise<FoundBoard | undefined> {
    const paths = this.sources.boardsWith(this.sources.holding(`"${compatible}"`));
    return this.#firstOf(
      paths.filter((path) => !architecture || architectureInPath(path) === architecture),
      compatible,
    );
  }

  including(file: string): Promise<FoundBoard | undefined> {
    return this.#firstOf(this.sources.boardsWith([file]));
  }

  async read(path: string): Promise<FoundBoard> {
    const { root } = await readBoard(boardAt(path), this.view, this.#site.buildDir);
    const top = DeviceNode.unflatten(root);
    const driven = matchDrivers(top, this.index, new Makefiles(this.view)).filter(({ obstacle }) => !obstacle);
    return {
      ...boardAt(path),
      compatibles: new Set(top.subtree().filter(isEnabled).flatMap(compatiblesOf)),
      driven: new Set(driven.flatMap(({ node, link }) => [node, (link && node.parent) || node].flatMap(compatiblesOf))),
    };
  }

  async #firstOf(paths: readonly string[], compatible?: string): Promise<FoundBoard | undefined> {
    for (const path of paths.slice(0, MOST_TRIES)) {
      const board = await this.read(path).catch((error) => {
        if (!(error instanceof InputError)) throw error;
      });
      if (board && (!compatible || board.compatibles.has(compatible))) return board;
    }
    return undefined;
  }
}

export async function boardsForFile(file: string, finder: BoardFinder): Promise<BoardChoice> {
  const [chosen, chips]: [FoundBoard[], string[]] = [[], []];
  for (const chip of finder.chipsFor(file)) {
    if (chosen.length === MOST_BOARDS) break;
    chips.push(chip);
    const board = !chosen.some(({ compatibles }) => compatibles.has(chip)) && (await finder.withChip(chip));
    if (board) chosen.push(board);
  }
  const isShared = isFramework(file) || finder.index.compatiblesOf(file).length === 0;
  return {
    boards: chosen.map(({ path }) => boardAt(path)),
    isSpread: chosen.length > 1 && (isShared || chosen.length === MOST_BOARDS),
    chips,
  };
}
