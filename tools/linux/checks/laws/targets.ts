/** Which boards, and which of their providers, some boards and drivers' files stand for. */
import { existsSync } from 'node:fs';
import { basename, dirname, posix, relative, resolve } from 'node:path';
import { InputError } from '../../../../framework/input/input-error.ts';
import type { DeviceNode } from '../../../../framework/of/live/device-node.ts';
import { canonicalPath } from '../../../io/path-kind.ts';
import { tell } from '../../../io/streams.ts';
import { framesInTree } from '../../agent/places.ts';
import type { Clock } from '../../board/clocks.ts';
import { BoardLab, makeUpOnEither, NO_CHIP } from '../../board/open-board.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { type FailedProvider, knownFailures } from '../../board/start/failed-providers.ts';
import { type BoardFile, boardAt } from '../../tree/board-file.ts';
import { type BoardChoice, boardsForFile, MOST_BOARDS } from '../../tree/boards-for-files.ts';
import { isFramework } from '../../tree/framework.ts';
import { compatiblesOf } from '../../tree/nodes.ts';
import { TreeView } from '../../tree/tree-view.ts';
import { isViolation } from './law.ts';
import { judgeProbe } from './probes.ts';
import { isBoardFile } from './target-names.ts';

/** A node of a booted board that gives clocks, or should have. */
export interface Provider {
  /** Such as `rk3568-rock-3a:clock-controller@fdd20000`. It depends on the devicetree alone. */
  readonly name: string;
  readonly board: RunningBoard;
  /** Of its node. Empty for the clocks that were registered outside any probe. */
  readonly path: string;
  /** The files that match its `compatible`, from the top of the tree. */
  readonly drivers: readonly string[];
  /** None if it has a stand-in. */
  readonly clocks: readonly Clock[];
  /** It does not run, and does without the patch. */
  readonly isStoppedByPatch?: boolean;
}

/** The end of a node's path, from the last part that has an address. */
export function shortName(path: string): string {
  const parts = path.split('/').slice(1);
  return (
    parts
      .slice(
        Math.max(
          0,
          parts.findLastIndex((part) => /@.{3}/.test(part)),
        ),
      )
      .join(':') || 'no-node'
  );
}

/** The whole path where two would have the same. */
export function shortNames(paths: readonly string[]): string[] {
  const names = paths.map(shortName);
  const isAmbiguous = (name: string): boolean => names.indexOf(name) !== names.lastIndexOf(name);
  return paths.map((path) => (isAmbiguous(shortName(path)) ? path.slice(1).replaceAll('/', ':') : shortName(path)));
}

function providersOf(board: RunningBoard): Provider[] {
  const { candidates, board: file } = board.kernel;
  const real = board.clocks.filter((clock) => !board.isStandIn(clock));
  const paths = new Set([...candidates.map(({ node }) => node.path), ...real.map(({ node }) => node).sort()]);
  const names = shortNames([...paths]);
  return [...paths].map((path, at) => {
    const clocks = real.filter(({ node }) => node === path).sort((a, b) => (a.name < b.name ? -1 : 1));
    const matched = candidates.find(({ node }) => node.path === path)?.drivers.map((driver) => driver.file);
    const drivers = matched?.length ? matched : [...new Set(clocks.flatMap((clock) => board.driverOf(clock) ?? []))];
    return { name: `${file.name}:${names[at]}`, board, path, drivers, clocks };
  });
}

/** Those that it drives or registers clocks for. A file of ops or of data shows in no stack, so its folder must tell. */
function providersUsing(file: string, providers: readonly Provider[]): Provider[] {
  const registersThrough = ({ board, clocks }: Provider): boolean =>
    framesInTree(board.symbols, [...new Set(clocks.flatMap(({ stack }) => stack))]).some(
      (frame) => posix.normalize(frame.file ?? '') === file,
    );
  const driven = providers.filter(({ drivers }) => drivers.includes(file));
  if (isFramework(file)) return [...providers];
  if (driven.length > 0) return driven;
  const known = providers.filter(registersThrough);
  if (known.length > 0) return known;
  return providers.filter(
    ({ board: { kernel }, drivers }) =>
      [...kernel.objects, ...kernel.failures].some(({ source }) => source === file) &&
      drivers.some((driver) => driver.startsWith(`${dirname(file)}/`)),
  );
}

/** From the top of the tree, unless it lies outside. */
function pathInTree(given: string, { view }: BoardLab): string {
  const top = existsSync(given) ? view.tree : canonicalPath(view.tree);
  const whole = existsSync(given) ? canonicalPath(given) : resolve(given);
  const path = relative(top, whole).startsWith('..') ? whole : relative(top, whole);
  if (!view.read(path)) throw new InputError('no such file, even with the patch', { file: given });
  return path;
}

const hasRun = ({ board, path }: Provider): boolean =>
  !board.boot.failedProviders.some(({ node }) => node.path === path);

/** Another board would change nothing: the driver runs, is at fault, does not build, or cannot run on any board here. */
function isSettled(provider: Provider): boolean {
  const { board, path } = provider;
  const failed = board.boot.failedProviders.find(({ node }) => node.path === path);
  const isKnown = knownFailures(board.kernel).some(({ node }) => node.path === path);
  return !failed || isKnown || isViolation(judgeProbe(provider));
}

const hasChip = ({ board, path }: Provider, chip: string): boolean =>
  board.kernel.candidates.some(({ node }) => node.path === path && compatiblesOf(node).includes(chip));

/** The boards that some targets need. They are booted when their providers are first asked for, and stay up until `close`. */
export class Targets {
  readonly lab: BoardLab;
  readonly #boards: readonly BoardFile[];
  readonly #files: readonly string[];
  /** Those of them that were asked for by name, and not found in a folder. */
  readonly #named: readonly string[];
  /** The tree without the patch chooses the boards, so that the tests keep their names. */
  readonly #plain: BoardLab;
  readonly #running = new Map<string, RunningBoard>();
  readonly #providers: Provider[] = [];
  /** After `providers`: the files of a folder, and the helpers among several files, that no provider uses. With why. */
  readonly unused = new Map<string, string>();

  constructor(paths: readonly string[], lab: BoardLab, isNamed: (path: string) => boolean) {
    this.#boards = paths.filter(isBoardFile).map((path) => boardAt(pathInTree(path, lab)));
    this.#files = paths.filter((path) => !isBoardFile(path)).map((path) => pathInTree(path, lab));
    this.#named = paths.filter((path) => !isBoardFile(path) && isNamed(path)).map((path) => pathInTree(path, lab));
    this.lab = lab.withDrivers(this.#files);
    const { settings, site, view } = this.lab;
    this.#plain =
      view.changes.size > 0 ? new BoardLab(settings, { ...site, meter: undefined }, new TreeView(view.tree)) : this.lab;
  }

  /** Boards alone mean all their providers. A file means those that use it: on the named boards, or else on some that are found or made up. */
  async providers(): Promise<Provider[]> {
    const all = this.#providers;
    for (const board of this.#boards) await this.#boot(board);
    const files = this.#files.toSorted((a, b) => Number(this.#isDriver(b)) - Number(this.#isDriver(a)));
    if (this.#boards.length === 0) for (const file of files) await this.#bootBoardsFor(file);
    if (this.#files.length === 0) {
      const idle = [...this.#running.values()].find((running) => !all.some(({ board }) => board === running));
      if (idle) throw new InputError('it has no clock provider', { file: idle.kernel.board.path });
      return all;
    }
    const chosen = this.#files.flatMap((file) => {
      const own = providersUsing(file, all);
      const boards = [...this.#running.keys()].map((path) => basename(path)).join(', ');
      if (own.length === 0) this.#giveUp(file, `no clock provider uses it on ${boards}`);
      return own;
    });
    const [[file, why] = []] = chosen.length === 0 ? this.unused : [];
    if (file && why) throw new InputError(why, { file });
    return all.filter((provider) => chosen.includes(provider));
  }

  /** After `providers`: for each named file of which nothing ran, and which no law blames for that, why. */
  notRun(): string[] {
    return this.#named.flatMap((file) => {
      const own = providersUsing(file, this.#providers);
      const [first] = own;
      // A real-time clock's driver probes just as well on a chip that has no clock output.
      const isIdle = ({ clocks }: Provider): boolean => clocks.length === 0 && !file.startsWith('drivers/clk/');
      if (!first || own.some((one) => (hasRun(one) && !isIdle(one)) || isViolation(judgeProbe(one)))) return [];
      const verdict = judgeProbe(first);
      const why = verdict.status === 'skipped' ? verdict.reason : 'it registered no clock';
      return `${file}: on ${first.board.kernel.board.name}, ${why}`;
    });
  }

  async close(): Promise<void> {
    for (const board of this.#running.values()) await board.close();
  }

  async #boot(board: BoardFile): Promise<void> {
    if (this.#running.has(board.path)) return;
    const running = await this.lab.boot(board);
    this.#running.set(board.path, running);
    this.#providers.push(...(await this.#withStopped(providersOf(running), running)));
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

  /** What would pass for a lack of the simulation's is the patch's doing, if the provider runs without it. */
  async #withStopped(providers: Provider[], running: RunningBoard): Promise<Provider[]> {
    const [plain, { board }] = [this.#plain, running.kernel];
    if (plain === this.lab || (board.source === undefined && !plain.view.read(board.path))) return providers;
    const hadDriver = (node: DeviceNode): boolean =>
      compatiblesOf(node).some((compatible) => plain.finder.index.driversFor(compatible).length > 0);
    const isSuspect = ({ node, driverFailed }: FailedProvider): boolean =>
      driverFailed ||
      (providers.some(({ path, drivers }) => path === node.path && drivers.length === 0) &&
        (hadDriver(node) || [...this.lab.view.changes.keys()].some((file) => /\.dtsi?$/.test(file))));
    if (!running.boot.failedProviders.some(isSuspect)) return providers;
    const before = await plain.withBoard(board, {}, async (booted) => providersOf(booted).filter(hasRun));
    return providers.map((one) => {
      const old = hasRun(one) ? undefined : before.find(({ path, clocks }) => path === one.path && clocks.length > 0);
      return old ? { ...one, drivers: [...new Set([...one.drivers, ...old.drivers])], isStoppedByPatch: true } : one;
    });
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

  /** The tree's boards, and then a made-up one for each chip that does not run on those. A helper needs only one that runs. */
  async #bootBoardsFor(file: string): Promise<void> {
    const isDriver = this.#isDriver(file);
    const isAmongOthers = !isDriver && this.#files.length > 1;
    if (isAmongOthers && providersUsing(file, this.#providers).length > 0) return;
    const { boards, isSpread, chips } = await this.#boardsFor(file);
    if (chips.length === 0) return this.#giveUp(file, `it registers no KUnit suite; ${NO_CHIP}`);
    if (isSpread)
      tell(`${file} serves many chips, and is tried on these: ${boards.map(({ name }) => name).join(', ')}`);
    for (const board of boards) await this.#boot(board);
    if (!isDriver && boards.length > 0 && providersUsing(file, this.#providers).length === 0) return;
    const isMet = (chip: string): boolean =>
      isDriver
        ? this.#providers.some((one) => hasChip(one, chip) && isSettled(one))
        : providersUsing(file, this.#providers).some(isSettled);
    const waiting = [...chips];
    for (let count = 0; count < MOST_BOARDS && waiting.length > 0; ) {
      const chip = waiting.shift() ?? '';
      const board = !isMet(chip) && (await makeUpOnEither(chip, this.lab, this.#plain));
      if (!board) continue;
      await this.#boot(board);
      count++;
    }
    const left = isDriver ? waiting.filter((chip) => !isMet(chip)) : [];
    if (left.length > 0)
      tell(`${file} is not tried as ${left.join(', ')}; kunit tree makes up a board for any of them`);
  }
}
