import { InputError } from '../../../../framework/input/input-error.ts';
import type { RegisterValue } from '../../../../suites/board/start.ts';
import type { Command } from '../../agent/commands.ts';

export type { RegisterValue };

/** The agent's table must leave room for those that the drivers write. */
const MOST_VALUES = 45_000;

/** A single register's value wins over a run's, and otherwise the later wins. */
export function presetCommands(values: readonly RegisterValue[]): Command[] {
  const singles = new Map(values.flatMap(({ address, last, value }) => (last === undefined ? [[address, value]] : [])));
  if (singles.size > MOST_VALUES)
    throw new InputError(`${singles.size} registers are given values, and a board takes at most ${MOST_VALUES}`);
  return [
    ...values.flatMap(({ address, last, value }): Command[] =>
      last === undefined ? [] : [['rule', 'fill', address, last + 4, 4, value]],
    ),
    ...[...singles].map(([address, value]): Command => ['poke', address, value]),
  ];
}
