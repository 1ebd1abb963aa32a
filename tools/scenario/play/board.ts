/** What the player needs of a booted board, beyond the API. Clocks go by the words that a scenario has for them. */
import type { Clk } from '../../../framework/clk/index.ts';
import type { RegisterWrite, Wait } from '../../../suites/board/calls.ts';
import type { Conduct } from '../../../suites/board/conduct.ts';
import type { Facts } from '../language/fields.ts';
import type { ExpectCheck } from '../language/syntax.ts';
import type { Observation } from './player.ts';

/** What the drivers did during one step. */
export interface Activity extends Conduct {
  /** Each with the clock whose op made it. */
  readonly writes: readonly (RegisterWrite & { readonly clock?: string })[];
  readonly waits: readonly Wait[];
  /** To a firmware. */
  readonly messages: readonly string[];
  /** Each of the bugs in words, with its place. */
  tellBugs(): string[];
  /** Each op, write, wait and message in words. */
  story(): string[];
}

export interface PlayedBoard {
  readonly name: string;
  /** Those of its real drivers, each with its inputs that exist. */
  readonly clocks: ReadonlyMap<string, readonly string[]>;
  /** A driver may put anything in a name. */
  wordFor(name: string): string;
  has(clock: string): boolean;
  /** The provider's own. Throws an `ImpossibleStep` for a clock that is missing, or stands in for a failed driver's. */
  handleOf(clock: string): Clk;
  /** Undefined for a missing clock of which only `exists` is asked. */
  factsFor(check: ExpectCheck): Facts | undefined;
  /** The clock that a provider gives for a specifier, or `none`. */
  provided(node: string, cells: readonly number[]): string;
  /** Throws an `ImpossibleStep` for a file that is none of the board's drivers. */
  aliasesOf(file: string): readonly string[];
  probe(node: string): Observation;
  /** The returned function ends the watch. */
  watch(): () => Activity;
  /** From now on a driver that waits is shown one bit at a time, to learn which it waits for. */
  guessBits(): void;
}
