/** The kernels that cases are played on: a board's, or one with nothing but the clock core. */
import type { Place } from '../../../../framework/input/input-error.ts';
import type { BoardStart } from '../../../../suites/board/start.ts';
import { parseScenario } from '../../../scenario/language/parse.ts';
import { setupOf, startOf } from '../../../scenario/language/setup.ts';
import type { Scenario, ScenarioCase, Step } from '../../../scenario/language/syntax.ts';
import type { PlayedBoard } from '../../../scenario/play/board.ts';
import type { Stage } from '../../../scenario/play/stage.ts';
import { type ApiHost, bootClockCore, hostOnBoard } from '../../board/api-host.ts';
import { CLOCK_CORE } from '../../board/kernel/board-kernel.ts';
import type { BoardLab } from '../../board/open-board.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { StartedBoards } from '../../board/started-boards.ts';
import { BASIC_TYPE_FILES } from '../../tree/framework.ts';
import { asksForAllDrivers, namesChipOrFirmware } from './all-drivers.ts';
import { HostLink } from './host-link.ts';
import { playedBoard } from './played-board.ts';
import type { Limits } from './stoppable.ts';

const limitsOf = ({ settings, site }: BoardLab): Limits => ({
  timeoutSeconds: settings.timeoutSeconds,
  signal: site.signal,
});

/** For a board that is up already. `work` may play `steps`. */
export async function playOn<T>(
  running: RunningBoard,
  lab: BoardLab,
  steps: readonly Step[],
  work: (board: PlayedBoard) => T,
): Promise<T> {
  const board = await playedBoard(running, steps);
  const link = new HostLink(hostOnBoard(running, lab), limitsOf(lab));
  try {
    return await link.run(() => work(board));
  } finally {
    await link.close();
  }
}

export class Kernels implements Stage {
  readonly parse = parseScenario;
  readonly #lab: BoardLab;
  readonly #boards: StartedBoards;
  readonly #withAllDrivers: StartedBoards;
  #core: ApiHost | undefined;
  #last: { readonly key: string; readonly link: HostLink; readonly running?: RunningBoard } | undefined;

  constructor(lab: BoardLab) {
    this.#lab = lab;
    this.#boards = new StartedBoards(lab, true);
    this.#withAllDrivers = new StartedBoards(lab);
  }

  async during<T>(use: (kernels: Kernels) => Promise<T>): Promise<T> {
    try {
      return await use(this);
    } finally {
      await this.close();
    }
  }

  /** Boots what the case needs, and returns its board if it has one. That lasts until a case needs another. */
  async bootFor(file: string, scenario: Scenario, one: ScenarioCase): Promise<RunningBoard | undefined> {
    return (await this.#kernelFor(file, scenario, one)).running;
  }

  async play<T>(file: string, scenario: Scenario, one: ScenarioCase, work: (board?: PlayedBoard) => T): Promise<T> {
    const { link, running } = await this.#kernelFor(file, scenario, one);
    const board = running && (await playedBoard(running, one.steps));
    return link.run(() => work(board));
  }

  async close(): Promise<void> {
    await this.#last?.link.close();
    await Promise.all([this.#boards.close(), this.#withAllDrivers.close(), this.#core?.agent.close()]);
    [this.#last, this.#core] = [undefined, undefined];
  }

  async #kernelFor(file: string, scenario: Scenario, one: ScenarioCase) {
    const lab = this.#lab;
    const wanted = startOf(setupOf(scenario, one));
    const key = wanted ? JSON.stringify([file, wanted.start]) : '';
    if (this.#last?.key !== key) await this.#endLink();
    const running = wanted && (await this.#boardFor(wanted.start, { file, line: wanted.line }, scenario, one));
    if (this.#last && this.#last.running === running) return this.#last;
    await this.#endLink();
    const host = running ? hostOnBoard(running, lab) : await this.#clockCore();
    this.#last = { key, link: new HostLink(host, limitsOf(lab)), running };
    return this.#last;
  }

  async #endLink(): Promise<void> {
    await this.#last?.link.close();
    this.#last = undefined;
  }

  async #boardFor(start: BoardStart, place: Place, scenario: Scenario, one: ScenarioCase): Promise<RunningBoard> {
    if (!asksForAllDrivers(setupOf(scenario, one), one.steps)) {
      const plain = await this.#boards.start(start, place);
      if (!namesChipOrFirmware(plain, one.steps)) return plain;
    }
    return this.#withAllDrivers.start(start, place);
  }

  async #clockCore(): Promise<ApiHost> {
    this.#lab.site.meter?.files.suggest([CLOCK_CORE, ...BASIC_TYPE_FILES]);
    this.#core ??= await bootClockCore(this.#lab);
    return this.#core;
  }
}
