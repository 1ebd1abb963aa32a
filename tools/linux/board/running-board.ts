import { posix } from 'node:path';
import { counted } from '../../../framework/input/counted.ts';
import type { Agent } from '../agent/agent.ts';
import type { ClockState } from '../agent/answers.ts';
import type { Command } from '../agent/commands.ts';
import { describeWarning, framesInTree, placeOf } from '../agent/places.ts';
import type { Symbolizer } from '../machine/symbolize.ts';
import { isFramework } from '../tree/framework.ts';
import { clocksAskedFor, compatiblesOf } from '../tree/nodes.ts';
import { type Clock, readClocks, readStates } from './clocks.ts';
import type { BoardKernel } from './kernel/board-kernel.ts';
import { type Provided, type Providers, readProvided } from './providers.ts';
import type { Settled } from './start/settle.ts';

const more = ({ length }: readonly unknown[]): string =>
  length > 1 ? `, and ${counted(length - 1, 'more time')}` : '';

/** A board that has booted. Every trial on its agent starts from this state. */
export class RunningBoard {
  readonly kernel: BoardKernel;
  readonly boot: Settled;
  readonly agent: Agent;
  readonly symbols: Symbolizer;
  /** Each after its parent. */
  readonly clocks: readonly Clock[];
  readonly states: ReadonlyMap<string, ClockState>;
  /** The last work on its agent. */
  beforeClose: (() => Promise<void>) | undefined;
  readonly #byName: ReadonlyMap<string, Clock>;
  #providers: Promise<Providers> | undefined;
  #remembered: Promise<unknown> | undefined;
  #drivers: Map<Clock, string | undefined> | undefined;

  private constructor(
    kernel: BoardKernel,
    boot: Settled,
    clocks: readonly Clock[],
    states: ReadonlyMap<string, ClockState>,
  ) {
    this.kernel = kernel;
    this.boot = boot;
    this.agent = boot.agent;
    this.symbols = kernel.symbols;
    this.clocks = clocks;
    this.states = states;
    this.#byName = new Map(clocks.map((clock) => [clock.name, clock]));
  }

  static async of(kernel: BoardKernel, boot: Settled): Promise<RunningBoard> {
    const clocks = await readClocks(boot.agent, boot.story);
    return new RunningBoard(kernel, boot, clocks, await readStates(boot.agent, clocks));
  }

  clock(name: string | undefined): Clock | undefined {
    return this.#byName.get(name ?? '');
  }

  /** Its parent at the start, that one's, and so on. */
  ancestorsOf(name: string): Clock[] {
    const parent = this.clock(this.states.get(name)?.parent);
    return parent ? [parent, ...this.ancestorsOf(parent.name)] : [];
  }

  isStandIn({ node }: Clock): boolean {
    return this.boot.failedProviders.some((failedProvider) => failedProvider.node.path === node);
  }

  /** The outermost of the drivers' files on the way to the clock's registration: the chip's own, and not a helper's. */
  driverOf(clock: Clock): string | undefined {
    this.#drivers ??= this.#findDrivers();
    return this.#drivers.get(clock);
  }

  /** Why the clock is only a stand-in, if its own driver failed. A test of it would pass with no driver reached. */
  failureBehind(clock: Clock): string | undefined {
    return this.boot.failedProviders.find(({ node, driverFailed }) => driverFailed && node.path === clock.node)?.cause;
  }

  async provided(): Promise<Provided[]> {
    return (await this.providers()).provided;
  }

  providers(): Promise<Providers> {
    const { root } = this.kernel;
    const nodes = (): typeof root.children => root.subtree().filter(({ path }) => this.boot.story.providers.has(path));
    this.#providers ??= readProvided(this.agent, nodes(), clocksAskedFor(root));
    return this.#providers;
  }

  /** Needed once before the agent's `moves` and `disturbed`, which leave out a clock that cannot be read. */
  remember(): Promise<unknown> {
    const commands = this.clocks.map((clock): Command => ['remember', clock]);
    this.#remembered ??= this.agent
      .tryEach(commands)
      .then((outcomes) => this.agent.keep(commands.filter((_, at) => !outcomes[at]?.death)));
    return this.#remembered;
  }

  /** What the user must know of how the board came up: each provider that does not run, and each fault on the way. */
  get remarks(): string[] {
    const { failedProviders, remedied, story } = this.boot;
    const label = ({ node }: (typeof failedProviders)[number]): string =>
      `${node.path}${compatiblesOf(node)[0] ? ` (${compatiblesOf(node)[0]})` : ''}`;
    const faults = story.probes.flatMap(({ node, warnings, divisions }) =>
      [
        ...warnings.map((warning) => describeWarning(this.symbols, warning)),
        ...divisions.slice(0, 1).map((stack) => `divides by zero${placeOf(this.symbols, stack)}${more(divisions)}`),
      ].map((fault) => `${node ? `the driver of ${node}` : 'the boot'} ${fault}`),
    );
    return [
      ...failedProviders.map((one) => `${label(one)} has a stand-in: ${one.cause}`),
      ...remedied.map((one) => `${label(one)} starts with some registers changed, since with zeros ${one.cause}`),
      ...new Set(faults),
    ];
  }

  /** For each result: the drivers that failed, and whose clocks are not real. */
  get standInNotices(): string[] {
    return this.boot.failedProviders.flatMap(({ driverFailed, node, cause }) =>
      driverFailed ? `${node.path} has a stand-in: ${cause}` : [],
    );
  }

  async close(): Promise<void> {
    const work = this.beforeClose;
    this.beforeClose = undefined;
    try {
      await work?.();
    } finally {
      await this.agent.close();
    }
  }

  #findDrivers(): Map<Clock, string | undefined> {
    this.symbols.frames(this.clocks.flatMap(({ stack }) => stack));
    const driverFor = (clock: Clock): string | undefined => {
      if (this.isStandIn(clock)) return undefined;
      const files = framesInTree(this.symbols, clock.stack).flatMap(({ file }) =>
        file ? [posix.normalize(file)] : [],
      );
      const matched = this.kernel.candidates
        .find(({ node }) => node.path === clock.node)
        ?.drivers.map(({ file }) => file);
      if (matched?.length === 1) return matched[0];
      return (
        matched?.find((file) => files.includes(file)) ?? files.findLast((file) => !isFramework(file)) ?? matched?.[0]
      );
    };
    return new Map(this.clocks.map((clock) => [clock, driverFor(clock)]));
  }
}
