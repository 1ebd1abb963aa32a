/** One kernel with an agent in it: requests go in, and their replies come back in the same order. */
import { type Launch, Machine } from '../machine/machine.ts';
import { type Command, lineOf } from './commands.ts';
import type { Fields } from './events.ts';

export interface Request {
  readonly kind: 'try' | 'keep';
  readonly commands: readonly Command[];
  /** No other kernel of the board gets it, even if it is kept. */
  readonly isForOne?: boolean;
}

export class Channel {
  readonly #machine: Machine;
  readonly #waiting: ((lines: Fields[]) => void)[] = [];
  #lines: Fields[] = [];
  #unfinished = '';
  /** Set once the kernel has ended. */
  #lastWords: string | undefined;

  constructor(launch: Omit<Launch, 'hasChannel'>) {
    this.#machine = new Machine({ ...launch, hasChannel: true });
    this.#machine.channel?.setEncoding('utf8').on('data', (text: string) => this.#hear(text));
    void this.#machine.ended.then(() => this.#end());
  }

  /** How many replies it owes. */
  get backlog(): number {
    return this.#waiting.length;
  }

  send({ kind, commands }: Request): Promise<Fields[]> {
    if (this.#lastWords === undefined) this.#machine.channel?.write(`${kind}\n${commands.map(lineOf).join('\n')}\n.\n`);
    return this.nextReply();
  }

  nextReply(): Promise<Fields[]> {
    const reply = new Promise<Fields[]>((resolve) => this.#waiting.push(resolve));
    if (this.#lastWords !== undefined) this.#end();
    return reply;
  }

  /** The kernel leaves by itself, so that it can write what it has counted for coverage. */
  async close(): Promise<void> {
    this.#machine.channel?.end();
    await this.#machine.ended;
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
