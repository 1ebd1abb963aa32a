import type { BoardClock, Consumer } from './board.ts';

export function formatConsumer({ device, connection }: Consumer): string {
  return device && connection ? `${device} (${connection})` : (device ?? connection ?? 'deviceless');
}

const PARENTLESS = { orphan: 'orphan', 'likely-orphan': 'likely an orphan', unknown: 'parent unknown' };

/** What is out of the ordinary about a clock. */
export function remarksOn(clock: BoardClock): string[] {
  return [
    clock.parentless && PARENTLESS[clock.parentless],
    clock.hardwareEnabled === false && (clock.enableCount ?? 0) > 0 && 'enabled, but off in hardware',
    clock.phase && `phase ${clock.phase}°`,
    clock.dutyCycle && clock.dutyCycle !== 50_000 && `duty ${clock.dutyCycle / 1000}%`,
    ...clock.notes,
  ].filter((remark): remark is string => typeof remark === 'string');
}
