/** Talks to the agent in a board's kernel. c/agent.c has the other side. */

import { InputError } from '../../../framework/input/input-error.ts';
import type { Launch } from '../machine/machine.ts';
import type { Symbolizer } from '../machine/symbolize.ts';
import { type AnswerTo, readAnswer } from './answers.ts';
import { Channel, type Request } from './channel.ts';
import type { Command } from './commands.ts';
import { Dispatcher } from './dispatcher.ts';
import { type Fields, readEvents } from './events.ts';
import { type Death, type Outcome, type Trace, traceOf, untilDeath } from './outcome.ts';
import { describeDeath } from './places.ts';

export interface AgentLaunch extends Omit<Launch, 'files' | 'hasChannel'> {
  readonly symbols: Symbolizer;
  readonly devicetree: Uint8Array;
  /** Run before any driver starts. */
  readonly setup: readonly Command[];
}

/** Shared by the boards of a run. */
export interface SpareCores {
  count: number;
}

export type OutcomeOf<One extends Command> = Outcome<AnswerTo<One[0]>>;

type OutcomesOf<All extends readonly Command[]> = { -readonly [At in keyof All]: OutcomeOf<All[At]> };

/** Simulated time makes every delay free, and every boot the same. */
const KERNEL_ARGS = [
  'time-travel=inf-cpu',
  'time-travel-start=0',
  'dtb=board.dtb',
  'fw_devlink=off',
  'pd_ignore_unused',
  'loglevel=5',
  'panic=-1',
];

/** The agent reads a request whole, into a buffer of a fixed size. */
const COMMANDS_AT_ONCE = 4000;
/** This many trials take about as long as a boot. */
const WORTH_A_KERNEL = 100;

/** One for each command. A reply that stops short is a death, whether or not it says so. */
function readOutcomes(commands: readonly Command[], lines: readonly Fields[]): Outcome[] {
  let [start, death]: [number, Death | undefined] = [0, undefined];
  return commands.map((command): Outcome => {
    if (death) return { ...traceOf([]), death };
    let end = start;
    while (end < lines.length && lines[end]?.[0] !== 'done') end++;
    const own = lines.slice(start, end);
    const trace = traceOf(readEvents(end < lines.length ? own : [...own, ['died', 'crash', 'its reply stops short']]));
    [start, death] = [end + 1, trace.death];
    return death ? { ...trace, death } : Object.assign(trace, { death, answer: readAnswer(command, own) });
  });
}

/** Every way to give it a command either throws when the kernel dies, or returns an `Outcome`. */
export class Agent {
  /** All that happened up to the end of the boot. It has a `death` if the kernel did not get there. */
  readonly booted: Promise<Trace>;
  readonly #launch: AgentLaunch;
  readonly #channels: Channel[] = [];
  readonly #dispatcher: Dispatcher;
  #spareCores: SpareCores | undefined;
  /** Those of them that its further kernels use. */
  #coresTaken = 0;

  constructor(launch: AgentLaunch) {
    this.#launch = launch;
    const { channel, booted } = this.#boot();
    this.#dispatcher = new Dispatcher(channel);
    this.booted = booted.then((trace) => {
      launch.signal.throwIfAborted();
      return trace;
    });
  }

  /** From now on, it boots another kernel whenever trials wait and a core is free. */
  mayUse(cores: SpareCores): void {
    this.#spareCores = cores;
  }

  /** Runs commands in a copy of the kernel, which is then thrown away. Those after a death have that death too. */
  try<const All extends readonly Command[]>(commands: All): Promise<OutcomesOf<All>> {
    return this.#run('try', commands) as Promise<OutcomesOf<All>>;
  }

  /** As `try`, with questions about how things then stand. */
  async tryThenAsk<const First extends readonly Command[], const Questions extends readonly Command[]>(
    commands: First,
    questions: Questions,
  ): Promise<[OutcomesOf<First>, OutcomesOf<Questions>]> {
    const outcomes = await this.#run('try', [...commands, ...questions]);
    return [outcomes.splice(0, commands.length) as OutcomesOf<First>, outcomes as OutcomesOf<Questions>];
  }

  /** For commands that change nothing: after a death the rest run in a new copy. `prelude` starts each copy. */
  async tryEach<const One extends Command>(
    commands: readonly One[],
    prelude: readonly Command[] = [],
  ): Promise<OutcomeOf<One>[]> {
    const outcomes: Outcome[] = [];
    while (outcomes.length < commands.length) {
      const some = commands.slice(outcomes.length, outcomes.length + COMMANDS_AT_ONCE);
      outcomes.push(...untilDeath((await this.#run('try', [...prelude, ...some])).slice(prelude.length)));
    }
    return outcomes as OutcomeOf<One>[];
  }

  /** For a question that no driver has a say in, so that a death is an error. */
  async ask<const One extends Command>(command: One): Promise<AnswerTo<One[0]>> {
    const [outcome] = await this.try([command]);
    return this.answerOf<AnswerTo<One[0]>>(outcome);
  }

  async askEach<const One extends Command>(
    commands: readonly One[],
    prelude: readonly Command[] = [],
  ): Promise<AnswerTo<One[0]>[]> {
    return (await this.tryEach(commands, prelude)).map((outcome) => this.answerOf(outcome));
  }

  /** Runs commands in the kernel itself. A death is the end of it, and an error. */
  async keep(commands: readonly Command[]): Promise<void> {
    for (const outcome of await this.#run('keep', commands)) this.answerOf(outcome);
  }

  /** As `keep`, for what acts on the host, and so must not be done again by each of a board's kernels. */
  async doOnce(commands: readonly Command[]): Promise<void> {
    for (const outcome of await this.#run('keep', commands, true)) this.answerOf(outcome);
  }

  /** Throws if there is none. */
  answerOf<Answer>(outcome: Outcome<Answer>): Answer {
    if (outcome.death) throw new InputError(`the board's kernel ${describeDeath(this.#launch.symbols, outcome.death)}`);
    return outcome.answer;
  }

  async close(): Promise<void> {
    const cores = this.#spareCores;
    this.#spareCores = undefined;
    await Promise.all(this.#channels.map((channel) => channel.close()));
    if (cores) cores.count += this.#coresTaken;
  }

  #boot(): { channel: Channel; booted: Promise<Trace> } {
    const { args, devicetree, setup } = this.#launch;
    const channel = new Channel({
      ...this.#launch,
      args: [...KERNEL_ARGS, ...args],
      files: { 'board.dtb': devicetree },
    });
    this.#channels.push(channel);
    const replies = [channel.send({ kind: 'keep', commands: [['zero_quotient', 0], ...setup] }), channel.nextReply()];
    return { channel, booted: Promise.all(replies).then((lines) => traceOf(readEvents(lines.flat()))) };
  }

  #useSpareCore(): void {
    const cores = this.#spareCores;
    if (!cores || cores.count <= 0 || this.#dispatcher.waiting < WORTH_A_KERNEL * this.#channels.length) return;
    cores.count--;
    this.#coresTaken++;
    const { channel, booted } = this.#boot();
    void booted.then(({ death }) => {
      if (!death && this.#spareCores) this.#dispatcher.add(channel);
    });
  }

  async #run(kind: Request['kind'], commands: readonly Command[], isForOne = false): Promise<Outcome[]> {
    this.#useSpareCore();
    const lines = commands.length > 0 ? await this.#dispatcher.send({ kind, commands, isForOne }) : [];
    this.#launch.signal.throwIfAborted();
    return readOutcomes(commands, lines);
  }
}
