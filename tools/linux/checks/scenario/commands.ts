/** A step as one of the agent's commands. */

import { didYouMean } from '../../../../framework/input/did-you-mean.ts';
import type { Argument } from '../../../scenario/language/syntax.ts';
import type { Command, Handle } from '../../agent/commands.ts';
import type { Clock } from '../../board/clocks.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { wordFor } from '../../board/words.ts';
import { parameterAt } from './steps.ts';
import type { BoardStep } from './syntax.ts';

/** The step cannot be taken on this board. That fails its case, since a fault in a driver may be why. */
export class Impossible extends Error {}

const MOST_CONSUMERS = 256;
const namedClocks = new WeakMap<RunningBoard, Map<string, Clock>>();

export function clockCalled(board: RunningBoard, word: string): Clock | undefined {
  const clocks = namedClocks.get(board) ?? new Map(board.clocks.map((clock) => [wordFor(clock.name), clock]));
  namedClocks.set(board, clocks);
  return clocks.get(word);
}

/** A stand-in for a driver that failed would let a test pass that never reached the driver. */
export function realClock(board: RunningBoard, word: string): Clock {
  const clock = clockCalled(board, word);
  const failures = board.boot.failedProviders.filter(({ driverFailed }) => driverFailed);
  const own = failures.find(({ node }) => node.path === clock?.node);
  if (own) throw new Impossible(`"${word}" is only a stand-in, since ${own.cause}`);
  if (clock) return clock;
  const hint = didYouMean(
    word,
    board.clocks.map(({ name }) => wordFor(name)),
  );
  const causes = failures.map(({ node, cause }) => `\n${node.path} did not run: ${cause}`);
  throw new Impossible(`${board.kernel.board.name} has no clock "${word}"${hint}${causes.join('')}`);
}

/** Numbers the handles of one case as the agent does. */
export class Handles {
  readonly #board: RunningBoard;
  readonly #consumers = new Map<string, Handle>();
  readonly #names: string[] = [];

  constructor(board: RunningBoard) {
    this.#board = board;
  }

  nameOf(number: number): string {
    return number < 0 ? (this.#names[-number - 1] ?? '') : wordFor(this.#board.clocks[number]?.name ?? '');
  }

  /** Undefined for a step that asks nothing of the kernel. */
  commandFor({ verb, args }: Pick<BoardStep, 'verb' | 'args'>): Command | undefined {
    if (verb === 'start' || verb === 'probe') return undefined;
    if (verb === 'of_clk_get') return ['provided', String(args[0]), 1, ...args.slice(1).map(Number)];
    const words = args.map((value, at) => this.#argumentFor(value, parameterAt(verb, at)));
    if (verb === 'clk_get') this.#consumers.set(String(args[0]), words[0] as Handle);
    if (verb === 'clk_put') this.#consumers.delete(String(args[0]));
    // The parser has held the step to its verb's parameters.
    return [verb, ...words] as readonly unknown[] as Command;
  }

  #argumentFor(value: Argument, parameter: string | undefined): Command[number] {
    if (typeof value !== 'string' || ['OP', 'NODE', 'DOMAIN'].includes(parameter ?? '')) return value;
    if (parameter === '[veto]') return true;
    if (parameter === 'NEW_HANDLE') {
      if (this.#names.push(value) > MOST_CONSUMERS)
        throw new Impossible(`a case may get ${MOST_CONSUMERS} handles at most`);
      return { id: -this.#names.length, name: value };
    }
    const consumer = parameter === 'CLOCK' ? undefined : this.#consumers.get(value);
    if (parameter === 'CONSUMER' && !consumer) throw new Impossible(`"${value}" is no handle that clk_get has made`);
    return consumer ?? realClock(this.#board, value);
  }
}
