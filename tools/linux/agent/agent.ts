/** Talks to the agent in a board's kernel. tools/linux/agent/c/agent.c has the other side. */

import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Duplex } from 'node:stream';
import { fileError } from '../../io/system-error.ts';
import { commandFor } from '../build/emulator.ts';
import { type Outcome, type Row, readOutcomes } from './outcome.ts';

/** A command's name, and its arguments. */
export type Command = readonly (string | number)[];

export interface Launch {
  readonly image: string;
  readonly devicetree: Uint8Array;
  readonly kernelArgs: readonly string[];
  /** Run before any driver starts. */
  readonly setup: readonly Command[];
  readonly env?: NodeJS.ProcessEnv;
  readonly signal: AbortSignal;
}

/** Simulated time makes every delay free, and every boot the same. */
const KERNEL_ARGS = [
  ...[
    'mem=256M',
    'con=null',
    'lpj=1000000',
    'time-travel=inf-cpu',
    'time-travel-start=0',
    'uml_dir=.',
    'dtb=board.dtb',
  ],
  ...['fw_devlink=off', 'pd_ignore_unused', 'loglevel=5', 'panic=-1'],
];
const LAST_WORDS = 600;

/** As C's `strtoll` reads it, even where the number is one that JavaScript holds only roughly. */
const wordFor = (value: string | number): string =>
  typeof value === 'string' ? value.replace(/[\t\n]/g, ' ') : value >= 2 ** 64 ? '-1' : BigInt(value).toString();

export class Agent {
  /** All that happened up to the end of the boot. It has a `death` if the kernel did not get there. */
  readonly booted: Promise<Outcome>;
  readonly #child: ChildProcess;
  readonly #channel: Duplex;
  readonly #signal: AbortSignal;
  readonly #waiting: ((rows: Row[]) => void)[] = [];
  readonly #ended: Promise<unknown>;
  #rows: Row[] = [];
  #unfinished = '';
  #said = '';
  #isDead = false;

  constructor({ image, devicetree, kernelArgs, setup, env, signal }: Launch) {
    const cwd = folderWith(devicetree);
    const remove = (): void => rmSync(cwd, { recursive: true, force: true });
    const stop = (): boolean => this.#child.kill('SIGKILL');
    this.#signal = signal;
    const [program, ...words] = commandFor(image);
    this.#child = spawn(program, [...words, ...KERNEL_ARGS, ...kernelArgs], {
      cwd,
      env: { ...process.env, ...env },
      stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    });
    this.#channel = this.#child.stdio[3] as Duplex;
    this.#channel.setEncoding('utf8').on('data', (text: string) => this.#hear(text));
    // A kernel that has died is noticed when it closes.
    this.#channel.on('error', () => {});
    const remember = (text: unknown): void => {
      this.#said = (this.#said + text).slice(-LAST_WORDS);
    };
    for (const stream of [this.#child.stdout, this.#child.stderr]) stream?.on('data', remember);
    signal.addEventListener('abort', stop);
    this.#ended = once(this.#child, 'close')
      .catch(remember)
      .then(() => {
        signal.removeEventListener('abort', stop);
        remove();
        this.#die();
      });
    const prepared = this.#send('keep', [['zero_quotient', 0], ...setup]);
    this.booted = Promise.all([prepared, this.#nextReply()]).then((replies) => {
      remove();
      signal.throwIfAborted();
      const [outcome] = readOutcomes([...replies.flat().filter(([kind]) => kind !== 'done'), ['done']]);
      return outcome as Outcome;
    });
  }

  /** Runs commands in a copy of the kernel, which is then thrown away. A death ends the outcomes early. */
  try(commands: readonly Command[]): Promise<Outcome[]> {
    return this.#run('try', commands);
  }

  /** Runs commands in the kernel itself. A death is the end of it. */
  keep(commands: readonly Command[]): Promise<Outcome[]> {
    return this.#run('keep', commands);
  }

  /** The kernel leaves by itself, so that it can write what it has counted for coverage. */
  async close(): Promise<void> {
    this.#channel.end();
    await this.#ended;
  }

  async #run(kind: 'try' | 'keep', commands: readonly Command[]): Promise<Outcome[]> {
    const rows = commands.length > 0 ? await this.#send(kind, commands) : [];
    this.#signal.throwIfAborted();
    return readOutcomes(rows);
  }

  #send(kind: string, commands: readonly Command[]): Promise<Row[]> {
    if (!this.#isDead)
      this.#channel.write(`${kind}\n${commands.map((one) => one.map(wordFor).join('\t')).join('\n')}\n.\n`);
    return this.#nextReply();
  }

  #nextReply(): Promise<Row[]> {
    const reply = new Promise<Row[]>((resolve) => this.#waiting.push(resolve));
    if (this.#isDead) this.#die();
    return reply;
  }

  #hear(text: string): void {
    const lines = (this.#unfinished + text).split('\n');
    this.#unfinished = lines.pop() ?? '';
    for (const line of lines) {
      if (line !== '.') this.#rows.push(line.split('\t'));
      else this.#waiting.shift()?.(this.#rows.splice(0));
    }
  }

  #die(): void {
    this.#isDead = true;
    const farewell = [
      'died',
      'crash',
      `the kernel ended without a word, after: ${this.#said.trim().split('\n').at(-1)}`,
    ];
    for (const resolve of this.#waiting.splice(0)) resolve([...this.#rows.splice(0), farewell]);
  }
}

function folderWith(devicetree: Uint8Array): string {
  try {
    const folder = mkdtempSync(join(tmpdir(), 'kunit-board-'));
    writeFileSync(join(folder, 'board.dtb'), devicetree);
    return folder;
  } catch (error) {
    throw fileError(error, 'write in', tmpdir());
  }
}
