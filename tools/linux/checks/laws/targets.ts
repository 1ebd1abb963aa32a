/** Which boards, and which of their providers, some boards and drivers' files stand for. */
import { existsSync } from 'node:fs';
import { basename, relative, resolve } from 'node:path';
import { InputError } from '../../../../framework/input/input-error.ts';
import { canonicalPath } from '../../../io/path-kind.ts';
import { tell } from '../../../io/streams.ts';
import { BoardLab, makeUpOnEither, NO_CHIP } from '../../board/open-board.ts';
import { inParallel } from '../../build/in-parallel.ts';
import { type BoardFile, boardAt } from '../../tree/board-file.ts';
import { type BoardChoice, boardsForFile, MOST_BOARDS } from '../../tree/boards-for-files.ts';
import { isFramework } from '../../tree/framework.ts';
import { TreeView } from '../../tree/tree-view.ts';
import { type ListedProvider, listProviders, providersUsing } from './listing.ts';
import type { Provider } from './provider.ts';
import { TargetBoards } from './target-boards.ts';
import { isBoardFile } from './target-names.ts';

/** From the top of the tree, unless it lies outside. */
function pathInTree(given: string, { view }: BoardLab): string {
  const top = existsSync(given) ? view.tree : canonicalPath(view.tree);
  const whole = existsSync(given) ? canonicalPath(given) : resolve(given);
  const path = relative(top, whole).startsWith('..') ? whole : relative(top, whole);
  if (!view.read(path)) throw new InputError('no such file, even with the patch', { file: given });
  return path;
}

export const distinctBoards = (boards: readonly BoardFile[]): BoardFile[] => [
  ...new Map(boards.map((board) => [board.path, board])).values(),
];

const NAMES_SHOWN = 2 * MOST_BOARDS;

export class Targets {
  readonly lab: BoardLab;
  readonly boards: TargetBoards;
  readonly #namedBoards: readonly BoardFile[];
  readonly #files: readonly string[];
  /** Those of them that were asked for by name, and not found in a folder. */
  readonly #named: readonly string[];
  /** The tree without the patch chooses the boards, so that the tests keep their names. */
  readonly #plain: BoardLab;
  readonly #casesOf: (provider: Provider, lab: BoardLab) => string[];
  readonly #listings = new Map<string, Promise<ListedProvider[]>>();
  #providers: ListedProvider[] = [];
  /** After `providers`: the files of a folder, and the helpers among several files, that no provider uses. With why. */
  readonly unused = new Map<string, string>();

  constructor(
    paths: readonly string[],
    lab: BoardLab,
    isNamed: (path: string) => boolean,
    casesOf: (provider: Provider, lab: BoardLab) => string[],
  ) {
    this.#namedBoards = distinctBoards(paths.filter(isBoardFile).map((path) => boardAt(pathInTree(path, lab))));
    this.#files = paths.filter((path) => !isBoardFile(path)).map((path) => pathInTree(path, lab));
    this.#named = paths.filter((path) => !isBoardFile(path) && isNamed(path)).map((path) => pathInTree(path, lab));
    this.#casesOf = casesOf;
    this.lab = lab.withDrivers(this.#files);
    const { settings, site, view } = this.lab;
    this.#plain =
      view.changes.size > 0 ? new BoardLab(settings, { ...site, meter: undefined }, new TreeView(view.tree)) : this.lab;
    this.boards = new TargetBoards(this.lab, this.#plain);
  }

  /** Boards alone mean all their providers. A file means those that use it: on the named boards, or else on some that are found or made up. */
  async providers(): Promise<ListedProvider[]> {
    const boards = this.#namedBoards.length > 0 ? this.#namedBoards : await this.#findBoards();
    const all = await this.#providersOn(boards);
    this.#providers = all;
    if (this.#files.length === 0) {
      const idle = boards.find(({ path }) => !all.some(({ board }) => board.path === path));
      if (idle) throw new InputError('it has no clock provider', { file: idle.path });
      return all;
    }
    const where =
      boards.length > NAMES_SHOWN ? 'any board of this run' : boards.map(({ path }) => basename(path)).join(', ');
    const chosen = new Set(
      this.#files.flatMap((file) => {
        const own = providersUsing(file, all);
        if (own.length === 0) this.#giveUp(file, `no clock provider uses it on ${where}`);
        return own;
      }),
    );
    const [[file, why] = []] = chosen.size === 0 ? this.unused : [];
    if (file && why) throw new InputError(why, { file });
    return all.filter((provider) => chosen.has(provider));
  }

  /** After `providers`: for each named file of which nothing ran, and which no law blames for that, why. */
  notRun(): string[] {
    return this.#named.flatMap((file) => {
      const own = providersUsing(file, this.#providers);
      const [first] = own;
      // A real-time clock's driver probes just as well on a chip that has no clock output.
      const isIdle = ({ hasClocks }: ListedProvider): boolean => !hasClocks && !file.startsWith('drivers/clk/');
      if (!first || own.some((one) => (one.hasRun && !isIdle(one)) || one.isAtFault)) return [];
      return `${file}: on ${first.board.name}, ${first.excuse ?? 'it registered no clock'}`;
    });
  }

  #list(board: BoardFile): Promise<ListedProvider[]> {
    const listing =
      this.#listings.get(board.path) ??
      this.boards.list(board, (providers) =>
        listProviders(providers, this.#files, (provider) => this.#casesOf(provider, this.lab)),
      );
    this.#listings.set(board.path, listing);
    return listing;
  }

  async #providersOn(boards: readonly BoardFile[]): Promise<ListedProvider[]> {
    const fresh = boards.filter(({ path }) => !this.#listings.has(path));
    await inParallel(fresh, { ...this.lab.site, doing: 'starting boards', nameOf: ({ name }) => name }, (board) =>
      this.#list(board),
    );
    return (await Promise.all(boards.map((board) => this.#list(board)))).flat();
  }

  #isDriver(file: string): boolean {
    return (
      [this.lab, this.#plain].some(({ finder }) => finder.index.compatiblesOf(file).length > 0) && !isFramework(file)
    );
  }

  #giveUp(file: string, why: string): void {
    if (this.#named.includes(file) && (this.#isDriver(file) || this.#files.length === 1))
      throw new InputError(why, { file });
    if (!this.unused.has(file)) this.unused.set(file, why);
  }

  /** Only a chip that the patch adds to the file may add a board. */
  async #boardsFor(file: string): Promise<BoardChoice> {
    const [{ finder, view }, plain] = [this.lab, this.#plain];
    if (plain === this.lab || !plain.view.read(file)) return boardsForFile(file, finder);
    const choice = await boardsForFile(file, plain.finder);
    const known = plain.finder.index.compatiblesOf(file);
    const added = finder.index.compatiblesOf(file).filter((chip) => !known.includes(chip));
    const boards = choice.boards.filter(({ path }) => view.read(path));
    for (const chip of added) {
      const found = await finder.withChip(chip);
      if (found) boards.push(boardAt(found.path));
    }
    return { ...choice, boards, chips: [...added, ...choice.chips] };
  }

  /** The tree's boards for each driver, then made-up ones, and last those of the helpers that none of these uses. */
  async #findBoards(): Promise<BoardFile[]> {
    const step = (doing: string, jobs = this.lab.site.jobs) => ({ doing, jobs, signal: this.lab.site.signal });
    const drivers = this.#files.filter((file) => this.#isDriver(file));
    const choices = await inParallel(drivers, step('choosing boards for drivers', 1), (file) => this.#choose(file));
    const known = await this.#providersOn(distinctBoards(choices.flatMap(({ boards }) => boards)));
    const madeUp = await inParallel(drivers, step('making up boards for drivers'), (file, at) =>
      this.#makeUpFor(file, choices[at]?.chips ?? [], known),
    );
    let boards = distinctBoards(choices.flatMap((choice, at) => [...choice.boards, ...(madeUp[at] ?? [])]));
    const helpers = this.#files.filter((file) => !drivers.includes(file));
    await inParallel(helpers, step('choosing boards for helpers', 1), async (file) => {
      boards = distinctBoards([...boards, ...(await this.#moreForHelper(file, boards))]);
    });
    return boards;
  }

  async #choose(file: string): Promise<BoardChoice> {
    const choice = await this.#boardsFor(file);
    const { boards, isSpread, chips } = choice;
    if (chips.length === 0) this.#giveUp(file, `it registers no KUnit suite; ${NO_CHIP}`);
    else if (isSpread)
      tell(`${file} serves many chips, and is tried on these: ${boards.map(({ name }) => name).join(', ')}`);
    return choice;
  }

  /** A helper needs only one board on which it runs. */
  async #moreForHelper(file: string, earlier: readonly BoardFile[]): Promise<BoardFile[]> {
    if (providersUsing(file, await this.#providersOn(earlier)).length > 0) return [];
    const { boards, chips } = await this.#choose(file);
    const known = await this.#providersOn(distinctBoards([...earlier, ...boards]));
    if (boards.length > 0 && providersUsing(file, known).length === 0) return [...boards];
    return [...boards, ...(await this.#makeUpFor(file, chips, known))];
  }

  /** One for each chip that does not run among the `known`. What other files make up does not count, as it comes in no fixed order. */
  async #makeUpFor(file: string, chips: readonly string[], known: readonly ListedProvider[]): Promise<BoardFile[]> {
    const isDriver = this.#isDriver(file);
    const [providers, waiting, boards]: [ListedProvider[], string[], BoardFile[]] = [[...known], [...chips], []];
    const isMet = (chip: string): boolean =>
      (isDriver ? providers.filter((one) => one.chips.includes(chip)) : providersUsing(file, providers)).some(
        ({ isSettled }) => isSettled,
      );
    while (boards.length < MOST_BOARDS && waiting.length > 0) {
      const chip = waiting.shift() ?? '';
      const board = !isMet(chip) && (await makeUpOnEither(chip, this.lab, this.#plain));
      if (!board) continue;
      providers.push(...(await this.#list(board)));
      boards.push(board);
    }
    const left = isDriver ? waiting.filter((chip) => !isMet(chip)) : [];
    if (left.length > 0)
      tell(`${file} is not tried as ${left.join(', ')}; kunit tree makes up a board for any of them`);
    return boards;
  }
}
