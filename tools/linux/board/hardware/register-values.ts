import type { Command } from '../../agent/commands.ts';

/** What one register holds before the boot, or each of a run of them. */
export interface RegisterValue {
  readonly address: number;
  /** The last register of a run. */
  readonly last?: number;
  readonly value: number;
}

/** A single register's value wins over a run's, and otherwise the later wins. */
export function presetCommands(values: readonly RegisterValue[]): Command[] {
  return values.map(({ address, last, value }) =>
    last === undefined ? ['poke', address, value] : ['rule', 'fill', address, last + 4, 4, value],
  );
}
