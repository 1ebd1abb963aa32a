/** From the user's settings to booted boards. */

import { InputError, type Place } from '../../../framework/input/input-error.ts';
import { isOffMemory } from '../../../suites/board/addresses.ts';
import { EXIT } from '../../io/exit-code.ts';
import { interruptible } from '../../io/signals.ts';
import { tell } from '../../io/streams.ts';
import type { KernelSettings, WordSize } from '../settings.ts';
import { type BoardFile, findBoard, findDriver } from '../tree/board-file.ts';
import { BoardFinder, boardsForFile } from '../tree/boards-for-files.ts';
import { bitsOf } from '../tree/nodes.ts';
import { readPatch } from '../tree/patch/read-patch.ts';
import type { PatchedTree } from '../tree/patched-tree.ts';
import { TreeView } from '../tree/tree-view.ts';
import { countClockUses } from './clock-coverage.ts';
import { readRegisterFile, splitBase } from './hardware/register-file.ts';
import type { RegisterValue } from './hardware/register-values.ts';
import { hasChipRules, loadRules } from './hardware/rules.ts';
import { filesWithoutEffect } from './hardware/without-effect.ts';
import { type BoardKernel, buildBoardKernel } from './kernel/board-kernel.ts';
import { shortfallOf } from './like/shortfall.ts';
import { type Dump, readDump, startLike } from './like/start-like.ts';
import type { RunningBoard } from './running-board.ts';
import { type BoardSite, boardSite } from './site.ts';
import type { World } from './start/boot-once.ts';
import { bootInWorld } from './start/in-world.ts';
import { startBoard } from './start/start-board.ts';

/** What a scenario says of how its board starts. It comes after, and so wins over, what the command line says. */
export interface BoardSetup extends Omit<World, 'registers'> {
  readonly registers?: readonly RegisterValue[];
  readonly registerFiles?: readonly string[];
  readonly hardwareFiles?: readonly string[];
  readonly isBare?: boolean;
  /** A clk_summary to start like. Null sets the command line's aside. */
  readonly likeFile?: string | null;
  readonly skipsAssignments?: boolean;
  readonly standInRates?: ReadonlyMap<string, number>;
  /** For chips on a bus and for firmware, unless registers or rules are given for one. */
  readonly keepsStandIns?: boolean;
}

function otherWidth({ board, bits }: BoardKernel): string {
  return bits === 64
    ? `${board.name} is a 32-bit board, and its drivers run here with a 64-bit long; --arch=i386 gives them 32 bits`
    : `${board.name} is a 64-bit board, and its drivers run here with a 32-bit long`;
}

export const NO_CHIP = 'it names no devicetree compatible, and no driver that does was found to use it';

/** What is known of a kernel takes megabytes, and the build folder has it all. */
const KERNELS_KEPT = 8;

/** By its signal, since a run may have several labs. */
const toldInRun = new WeakMap<AbortSignal, Set<string>>();

/** One side of a tree, on which boards are built and booted. */
export class BoardLab {
  readonly site: BoardSite;
  readonly view: TreeView;
  readonly settings: KernelSettings;
  /** Of the patch, if it has one. */
  readonly title: string;
  readonly #dumps = new Map<string, Dump>();
  #otherWidth: BoardLab | undefined;
  #kernels = new Map<string, Promise<BoardKernel>>();
  #finder: BoardFinder | undefined;

  constructor(settings: KernelSettings, site: BoardSite, view: TreeView, title = '') {
    this.title = title;
    this.settings = settings;
    this.site = site;
    this.view = view;
  }

  /** The tree with the settings' patch, if they have one, for a command that watches no files. */
  static async open(settings: KernelSettings, signal: AbortSignal): Promise<BoardLab> {
    const site = boardSite(settings, signal);
    const { changes, title } = await readPatch(site.tree, settings.patch);
    return new BoardLab(settings, site, new TreeView(site.tree, changes), title);
  }

  /** For a source of `kunit run`. */
  static forRun({
    settings,
    signal,
    inputs,
    patched,
    meter,
  }: Pick<BoardSite, 'signal' | 'inputs' | 'meter'> & {
    readonly settings: KernelSettings;
    readonly patched: PatchedTree;
  }): BoardLab {
    const site = { ...boardSite(settings, signal, inputs), meter };
    return new BoardLab(settings, site, new TreeView(site.tree, patched.changes));
  }

  get finder(): BoardFinder {
    this.#finder ??= new BoardFinder(this.view, this.site);
    return this.#finder;
  }

  /** The same, with these files as clock drivers wherever they lie. */
  withDrivers(files: readonly string[]): BoardLab {
    const known = this.site.moreDrivers ?? [];
    const more = files.filter((file) => !file.startsWith('drivers/clk/') && !known.includes(file));
    if (more.length === 0) return this;
    return new BoardLab(this.settings, { ...this.site, moreDrivers: [...known, ...more] }, this.view, this.title);
  }

  /** `given` is a board, a driver's file, or a `compatible` to make a board up for. Paths count from `from`. */
  async find(given: string, from?: string, place?: Place): Promise<BoardFile> {
    if (given.endsWith('.c')) {
      const file = findDriver(given, this.view, from, place);
      return { ...(await this.withDrivers([file]).#firstFor(file)), drivers: [file] };
    }
    try {
      return findBoard(given, this.view, from, place);
    } catch (error) {
      const madeUp = error instanceof InputError && (await this.makeUp(given));
      if (madeUp) return madeUp;
      if (!/^[\w-]+,[\w,.+-]+$/.test(given) || /\.dt[sb]$/.test(given)) throw error;
      throw new InputError(`no driver in drivers/clk has the compatible "${given}"; name its file too`, place);
    }
  }

  /** Undefined if no driver has the compatible. */
  async makeUp(compatible: string): Promise<BoardFile | undefined> {
    const { makeUpBoard } = await import('./made-up/make-up.ts');
    const sections = loadRules(this.settings.hardwareFiles);
    return makeUpBoard(compatible, this.finder, {
      site: this.site,
      sections,
      kernelFor: (board) => this.kernelFor(board),
    });
  }

  async #firstFor(file: string): Promise<BoardFile> {
    const { boards, chips } = await boardsForFile(file, this.finder);
    const board = boards[0] ?? (chips[0] && (await this.makeUp(chips[0])));
    if (!board) throw new InputError(NO_CHIP, { file });
    return board;
  }

  /** The same, but for what the command line says of how boards start. It has the kernels that this one has built. */
  withoutStartFiles(): BoardLab {
    const settings = { ...this.settings, registerFiles: [], hardwareFiles: [], likeFile: undefined };
    const plain = new BoardLab(settings, this.site, this.view, this.title);
    plain.#kernels = this.#kernels;
    plain.#otherWidth = this.#otherWidth?.withoutStartFiles();
    return plain;
  }

  /** The same side, with a `long` of this width. The other width has a base kernel of its own, and is not measured. */
  withBits(bits: WordSize = this.site.bits): BoardLab {
    if (bits === this.site.bits) return this;
    this.#otherWidth ??= new BoardLab(this.settings, { ...this.site, bits, meter: undefined }, this.view, this.title);
    return this.#otherWidth;
  }

  /** The caller closes it. */
  async boot(board: BoardFile, setup: BoardSetup = {}): Promise<RunningBoard> {
    const { failingCalls = [], stuckBits = [] } = setup;
    const usual = await this.#bootAsUsual(board, setup);
    if (failingCalls.length + stuckBits.length === 0) return usual;
    await usual.close();
    return bootInWorld(usual, { failingCalls, stuckBits }, this.site);
  }

  async #bootAsUsual(board: BoardFile, setup: BoardSetup): Promise<RunningBoard> {
    const registerFiles = [...this.settings.registerFiles, ...(setup.registerFiles ?? [])];
    const hardwareFiles = [...this.settings.hardwareFiles, ...(setup.hardwareFiles ?? [])];
    for (const file of [...registerFiles, ...hardwareFiles]) this.site.inputs?.file(splitBase(file).file);
    const loaded = registerFiles.map((file) => [file, readRegisterFile(file)] as const);
    const registers = [...loaded.flatMap(([, values]) => values), ...(setup.registers ?? [])];
    const sections = loadRules(hardwareFiles);
    const { likeFile = this.settings.likeFile, isBare, skipsAssignments, standInRates } = setup;
    const request = { sections, registers, isBare, skipsAssignments, standInRates };
    const dump = likeFile ? this.#dumpIn(likeFile) : undefined;
    const keepsStandIns =
      setup.keepsStandIns && !registers.some(({ address }) => isOffMemory(address)) && !hasChipRules(hardwareFiles);
    const kernel = await this.kernelFor(board, keepsStandIns);
    if (board.madeUp)
      this.#tellOnce(
        `${board.name} is a made-up board, from ${board.madeUp.origin}\nTo edit it, save it: kunit tree ${board.madeUp.words} --kernel TREE -o FILE.dts`,
      );
    if (bitsOf(kernel.root, kernel.architecture) !== kernel.bits) this.#tellOnce(otherWidth(kernel));
    for (const text of filesWithoutEffect(kernel, new Map(loaded), hardwareFiles)) this.#tellOnce(text);
    const { site } = this;
    const running = await (dump ? startLike(dump, kernel, request, site) : startBoard(kernel, request, site));
    for (const text of dump ? [...dump.warnings, `${dump.file}: ${shortfallOf(running, dump).join('\n')}`] : [])
      this.#tellOnce(text);
    if (site.meter?.countsClocks) await countClockUses(running, site.meter, site.signal);
    return running;
  }

  async withBoard<T>(board: BoardFile, setup: BoardSetup, use: (running: RunningBoard) => Promise<T>): Promise<T> {
    const running = await this.boot(board, setup);
    try {
      return await use(running);
    } finally {
      await running.close();
    }
  }

  #tellOnce(text: string): void {
    const told = toldInRun.get(this.site.signal) ?? new Set();
    if (!told.has(text)) tell(text);
    toldInRun.set(this.site.signal, told.add(text));
  }

  /** Standard input can be read only once. */
  #dumpIn(file: string): Dump {
    this.site.inputs?.file(file);
    const dump = this.#dumps.get(file) ?? readDump(file);
    this.#dumps.set(file, dump);
    return dump;
  }

  kernelFor(board: BoardFile, keepsStandIns = false): Promise<BoardKernel> {
    const keyOf = (keeps: boolean): string => JSON.stringify([board.path, board.source, board.drivers, keeps]);
    const build = () => buildBoardKernel(board, this.view, { ...this.site, keepsStandIns });
    // A board with no chip and no firmware is the same either way.
    const whole = () =>
      this.#kernels.get(keyOf(false))?.then((built) => (built.candidates.some(({ link }) => link) ? build() : built));
    const kernel = this.#kernels.get(keyOf(keepsStandIns)) ?? whole() ?? build();
    this.#kernels.delete(keyOf(keepsStandIns));
    this.#kernels.set(keyOf(keepsStandIns), kernel);
    for (const oldest of [...this.#kernels.keys()].slice(0, -KERNELS_KEPT)) this.#kernels.delete(oldest);
    // The draft of a made-up board may have been built already, before anything was known of it.
    return kernel.then((built) => (built.board.madeUp === board.madeUp ? built : { ...built, board }));
  }
}

/** A driver that a patch stops never gets to ask for all that it needs, so the other side then makes up the board. */
export async function makeUpOnEither(
  compatible: string,
  first: BoardLab,
  other: BoardLab,
): Promise<BoardFile | undefined> {
  const board = await first.makeUp(compatible);
  if (board?.madeUp?.runs || other === first) return board;
  const second = await other.makeUp(compatible);
  return second?.madeUp?.runs ? second : (board ?? second);
}

/** For a command of its own. Returns the exit code, and ends quietly on Ctrl-C. */
export function withLab(settings: KernelSettings, work: (lab: BoardLab) => Promise<number>): Promise<number> {
  return interruptible(async (signal) => {
    try {
      return await work(await BoardLab.open(settings, signal));
    } catch (error) {
      if (signal.aborted) return EXIT.interrupted;
      throw error;
    }
  });
}
