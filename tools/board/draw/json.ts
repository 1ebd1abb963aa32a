import { type Board, type BoardClock, type ClockOrigin, clocksOf, isOrphan } from '../board.ts';

function originFields({ inputs, flags, provider, index, driver, isStandIn }: ClockOrigin): object {
  return {
    inputs,
    flags,
    provider: provider ?? null,
    index: index ?? null,
    driver: driver ?? null,
    stand_in: isStandIn,
  };
}

/** A flat list, parents first. What the source does not say is `null`. */
export function jsonTree(board: Board): string {
  const orphaned = new Set<BoardClock | undefined>(clocksOf({ tops: board.tops.filter(isOrphan) }));
  const clocks = clocksOf(board).map((clock) => ({
    name: clock.name,
    parent: clock.parent?.name ?? null,
    parentless: clock.parent ? null : (clock.parentless ?? 'root'),
    orphan: orphaned.has(clock),
    rate: clock.rate ?? null,
    enable_count: clock.enableCount ?? null,
    prepare_count: clock.prepareCount ?? null,
    protect_count: clock.protectCount ?? null,
    accuracy: clock.accuracy ?? null,
    phase: clock.phase ?? null,
    duty_cycle: clock.dutyCycle ?? null,
    hardware_enabled: clock.hardwareEnabled ?? null,
    consumers: clock.consumers?.map(({ device = null, connection = null }) => ({ device, connection })) ?? null,
    vendor: Object.fromEntries(clock.vendor ?? []),
    notes: clock.notes,
    line: clock.line ?? null,
    ...(clock.origin && originFields(clock.origin)),
  }));
  const providers = board.real?.providers.map(({ node, compatible = null, driver = null, clocks, standIn = null }) => {
    return { node, compatible, driver, clocks, stand_in: standIn };
  });
  return `${JSON.stringify({ clocks, providers, bits: board.real?.bits, warnings: board.warnings }, null, 2)}\n`;
}
