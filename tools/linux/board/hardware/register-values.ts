import type { RegisterValue } from '../../../../suites/board/start.ts';
import type { Command } from '../../agent/commands.ts';

export type { RegisterValue };

/** A single register's value wins over a run's, and otherwise the later wins. */
export function presetCommands(values: readonly RegisterValue[]): Command[] {
  return values.map(({ address, last, value }) =>
    last === undefined ? ['poke', address, value] : ['rule', 'fill', address, last + 4, 4, value],
  );
}
