import { type ClockSnapshot, clockTree } from '../../../framework/clk/index.ts';
import { formatRate } from '../../io/format-rate.ts';
import { adopt, type Board, type BoardClock } from '../board.ts';

const DUTY_SCALE = 100_000;

function limitNotes({ min_rate, max_rate }: ClockSnapshot): string[] {
  return [
    ...(min_rate > 0 ? [`min ${formatRate(min_rate)}`] : []),
    ...(Number.isSafeInteger(max_rate) ? [`max ${formatRate(max_rate)}`] : []),
  ];
}

function fromSnapshot(snapshot: ClockSnapshot): BoardClock {
  const { name, rate, accuracy, phase, duty } = snapshot;
  const clock: BoardClock = {
    name,
    rate,
    enableCount: snapshot.enable_count,
    prepareCount: snapshot.prepare_count,
    protectCount: snapshot.protect_count,
    accuracy,
    phase,
    dutyCycle: duty.den ? Math.floor((duty.num * DUTY_SCALE) / duty.den) : undefined,
    consumers: snapshot.consumers
      .filter(({ provider }) => !provider)
      .map(({ dev_id, con_id }) => ({ device: dev_id ?? undefined, connection: con_id ?? undefined })),
    parentless: snapshot.orphan && snapshot.parent === null ? 'orphan' : undefined,
    children: [],
    notes: limitNotes(snapshot),
  };
  for (const child of snapshot.children) adopt(clock, fromSnapshot(child));
  return clock;
}

/** The running kernel's clocks as they stand. Looking calls no driver and changes nothing. */
export function runningBoard(): Board {
  return { tops: clockTree().map(fromSnapshot), warnings: [] };
}
