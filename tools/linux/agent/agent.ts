/** Talks to the agent in a board's kernel. c/agent.c has the other side. */

import { InputError } from '../../../framework/input/input-error.ts';
import { type Launch, Machine } from '../machine/machine.ts';
import type { Symbolizer } from '../machine/symbolize.ts';
import { type AnswerTo, readAnswer } from './answers.ts';
import { type Command, lineOf } from './commands.ts';
import { type Fields, readEvents } from './events.ts';
import type { Death } from './outcome.ts';
import { type Outcome, type Trace, traceOf, untilDeath } from './outcome.ts';
import { describeDeath } from './places.ts';

export interface AgentLaunch extends Omit<Launch, 'files' | 'hasChannel'> {
  readonly symbols: Symbolizer;
  readonly devicetree: Uint8Array;
  /** Run before any driver starts. */
  readonly setup: readonly Command[];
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
  readonly #machine: Machine;
  readonly #launch: AgentLaunch;
  readonly #waiting: ((lines: Fields[]) => void)[] = [];
  #lines: Fields[] = [];
  #unfinished = '';
  /** Set once the kernel has ended. */
  #lastWords: string | undefined;

  constructor(launch: AgentLaunch) {
    const { args, devicetree, setup, signal } = launch;
    this.#launch = launch;
    this.#machine = new Machine({
      ...launch,
      args: [...KERNEL_ARGS, ...args],
      files: { 'board.dtb': devicetree },
      hasChannel: true,
    });
    this.#machine.channel?.setEncoding('utf8').on('data', (text: string) => this.#hear(text));
    void this.#machine.ended.then(() => this.#end());
    const replies = [this.#send('keep', [['zero_quotient', 0], ...setup]), this.#nextReply()];
    this.booted = Promise.all(replies).then((lines) => {
      signal.throwIfAborted();
      return traceOf(readEvents(lines.flat()));
    });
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

  /** Throws if there is none. */
  answerOf<Answer>(outcome: Outcome<Answer>): Answer {
    if (outcome.death) throw new InputError(`the board's kernel ${describeDeath(this.#launch.symbols, outcome.death)}`);
    return outcome.answer;
  }

  /** The kernel leaves by itself, so that it can write what it has counted for coverage. */
  async close(): Promise<void> {
    this.#machine.channel?.end();
    await this.#machine.ended;
  }

  async #run(kind: 'try' | 'keep', commands: readonly Command[]): Promise<Outcome[]> {
    const lines = commands.length > 0 ? await this.#send(kind, commands) : [];
    this.#launch.signal.throwIfAborted();
    return readOutcomes(commands, lines);
  }

  #send(kind: string, commands: readonly Command[]): Promise<Fields[]> {
    if (this.#lastWords === undefined) this.#machine.channel?.write(`${kind}\n${commands.map(lineOf).join('\n')}\n.\n`);
    return this.#nextReply();
  }

  #nextReply(): Promise<Fields[]> {
    const reply = new Promise<Fields[]>((resolve) => this.#waiting.push(resolve));
    if (this.#lastWords !== undefined) this.#end();
    return reply;
  }

  #hear(text: string): void {
    const lines = (this.#unfinished + text).split('\n');
    this.#unfinished = lines.pop() ?? '';
    for (const line of lines) {
      if (line !== '.') this.#lines.push(line.split('\t'));
      else this.#waiting.shift()?.(this.#lines.splice(0));
    }
  }

  #end(): void {
    this.#lastWords ??= this.#machine.readConsole().toString().trim().split('\n').at(-1) ?? '';
    const death = ['died', 'crash', `the kernel ended without a word, after: ${this.#lastWords}`];
    for (const resolve of this.#waiting.splice(0)) resolve([...this.#lines.splice(0), death]);
  }
}
