/** A driver that is all tables has few lines to count, so coverage also says which of its clocks were exercised. */
import type { GcovMeter } from '../machine/coverage/meter.ts';
import type { RunningBoard } from './running-board.ts';

/** A clock with none of these has nothing that a test could exercise. */
const CHANGING_OPS = ['prepare', 'enable', 'set_rate', 'set_parent', 'set_phase', 'set_duty_cycle'];

/** What the boot did is not counted. The meter is told when the board is closed. */
export async function countClockUses(board: RunningBoard, meter: GcovMeter, signal: AbortSignal): Promise<void> {
  await board.agent.keep([['count_uses']]);
  board.beforeClose = async () => {
    if (signal.aborted) return;
    const uses = await board.agent.ask(['uses']);
    for (const clock of board.clocks) {
      const driver = board.driverOf(clock);
      if (!driver || board.isStandIn(clock) || !CHANGING_OPS.some((op) => clock.ops.has(op))) continue;
      const isExercised = uses.some(({ id, op }) => id === clock.id && clock.ops.has(op));
      meter.addClock(driver, clock.name, isExercised);
    }
  };
}
