import type { Clock } from '../../board/clocks.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { failed, type Law, PASSED } from './law.ts';
import { stepOf } from './steps.ts';

/** The way up from `input` to `clock`, through clocks that have no other input to choose. */
function forcedWayUp(input: Clock, clock: Clock, board: Pick<RunningBoard, 'clock'>): Clock[] | undefined {
  const way = new Set([input]);
  for (const step of way) {
    if (step === clock) return [...way];
    const above = step.inputs.length === 1 && board.clock(step.inputs[0]?.clock);
    if (above) way.add(above);
  }
  return undefined;
}

/**
 * Two muxes that can each choose the other are common in real chips, and harmless while one of them does not. An
 * input that leads back whatever any other clock chooses can never be used, and choosing it takes the kernel down.
 */
export const NOT_OWN_ANCESTOR: Law = {
  name: 'not_own_ancestor',
  appliesTo: ({ inputs }) => inputs.length > 1,
  judge: (clock, { board }) =>
    clock.inputs.map(({ clock: name }, index) => {
      const input = board.clock(name);
      const way = input && forcedWayUp(input, clock, board);
      if (!way) return PASSED;
      const loop =
        way.length === 1
          ? 'itself'
          : `${input.name}, which comes from ${way
              .slice(1)
              .map((one) => one.name)
              .join(', which comes from ')}`;
      return failed(
        [`input ${index} of ${clock.name} is ${loop}`],
        [stepOf(['clk_has_parent', clock, input], 'false')],
      );
    }),
};
