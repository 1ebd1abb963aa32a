/** Boots the boards of a run: once to list their tests, and again to run them, so that few are up at any time. */
import type { DeviceNode } from '../../../../framework/of/live/device-node.ts';
import type { BoardLab } from '../../board/open-board.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import type { FailedProvider } from '../../board/start/failed-providers.ts';
import type { BoardFile } from '../../tree/board-file.ts';
import { compatiblesOf } from '../../tree/nodes.ts';
import { hasRun, type Provider, providersOf } from './provider.ts';

interface Booted {
  readonly running: RunningBoard;
  readonly providers: Provider[];
}

export class TargetBoards {
  readonly #lab: BoardLab;
  readonly #plain: BoardLab;
  /** The first few stay up after they are listed, which spares a small run its second boots. */
  readonly #kept = new Map<string, Booted>();

  /** `plain` is the tree without the patch. */
  constructor(lab: BoardLab, plain: BoardLab) {
    this.#lab = lab;
    this.#plain = plain;
  }

  /** The board may stay up for the next use. */
  async list<T>(board: BoardFile, read: (providers: Provider[]) => T): Promise<T> {
    const booted = await this.#boot(board);
    const isKept = this.#kept.size < this.#lab.site.jobs;
    if (isKept) this.#kept.set(board.path, booted);
    try {
      return read(booted.providers);
    } finally {
      if (!isKept) await booted.running.close();
    }
  }

  /** The board is closed afterwards. */
  async run(board: BoardFile, use: (providers: Provider[]) => Promise<void>): Promise<void> {
    const { running, providers } = this.#kept.get(board.path) ?? (await this.#boot(board));
    this.#kept.delete(board.path);
    try {
      await use(providers);
    } finally {
      await running.close();
    }
  }

  async close(): Promise<void> {
    for (const { running } of this.#kept.values()) await running.close();
    this.#kept.clear();
  }

  async #boot(board: BoardFile): Promise<Booted> {
    const running = await this.#lab.boot(board);
    try {
      return { running, providers: await this.#withStopped(providersOf(running), running) };
    } catch (error) {
      await running.close();
      throw error;
    }
  }

  /** What would pass for a lack of the simulation's is the patch's doing, if the provider runs without it. */
  async #withStopped(providers: Provider[], running: RunningBoard): Promise<Provider[]> {
    const [plain, { board }] = [this.#plain, running.kernel];
    if (plain === this.#lab || (board.source === undefined && !plain.view.read(board.path))) return providers;
    const hadDriver = (node: DeviceNode): boolean =>
      compatiblesOf(node).some((compatible) => plain.finder.index.driversFor(compatible).length > 0);
    const isSuspect = ({ node, driverFailed }: FailedProvider): boolean =>
      driverFailed ||
      (providers.some(({ path, drivers }) => path === node.path && drivers.length === 0) &&
        (hadDriver(node) || [...this.#lab.view.changes.keys()].some((file) => /\.dtsi?$/.test(file))));
    if (!running.boot.failedProviders.some(isSuspect)) return providers;
    const before = await plain.withBoard(board, {}, async (booted) => providersOf(booted).filter(hasRun));
    return providers.map((one) => {
      const old = hasRun(one) ? undefined : before.find(({ path, clocks }) => path === one.path && clocks.length > 0);
      return old ? { ...one, drivers: [...new Set([...one.drivers, ...old.drivers])], isStoppedByPatch: true } : one;
    });
  }
}
