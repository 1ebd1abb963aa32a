/** Where a board is not like a dump, in words. */
import { counted } from '../../../../framework/input/counted.ts';
import { type Board, type BoardClock, clocksOf } from '../../../board/board.ts';
import { formatRate } from '../../../io/format-rate.ts';
import type { RunningBoard } from '../running-board.ts';
import { isSameRate } from './follow-dump.ts';

type Compared = Pick<RunningBoard, 'clock' | 'states'>;

function whyNotParent(board: Compared, { name, parent }: BoardClock): string {
  const clock = board.clock(name);
  if (!board.clock(parent?.name)) return 'the board has no such clock';
  if (!clock?.inputs.some((input) => input.clock === parent?.name)) return 'that is not one of its inputs';
  return clock.ops.has('set_parent') ? 'its driver does not take that, or keep it' : 'its driver cannot switch it';
}

function whyNotRate(board: Compared, { name, rate }: BoardClock): string {
  if (!rate || rate < 0) return 'no clock is stopped to match a dump';
  return board.clock(name)?.ops.has('set_rate')
    ? 'its driver does not give that rate, or keep it'
    : 'its driver cannot set it';
}

/** A summary, and a line for each cause. A clock that only follows a parent which differs is counted with that one. */
export function shortfallOf(board: Compared, dump: Board): string[] {
  const all = clocksOf(dump);
  const absent = all.filter(({ name }) => !board.clock(name));
  const causes = new Map<BoardClock | undefined, { readonly text: string; below: number }>();
  let alike = 0;
  for (const wanted of all) {
    const state = board.states.get(wanted.name);
    if (!state) continue;
    // Where there is no choice of input, a parent that the board lacks has only been renamed.
    const isRenamed = !board.clock(wanted.parent?.name) && board.clock(wanted.name)?.inputs.length === 1;
    const hasParent = !wanted.parent || wanted.parent.name === state.parent || isRenamed;
    const above = hasParent ? causes.get(wanted.parent) : undefined;
    if (hasParent && isSameRate(state.rate, wanted.rate ?? state.rate)) alike++;
    else if (above) {
      above.below++;
      causes.set(wanted, above);
    } else {
      const text = hasParent
        ? `runs at ${formatRate(state.rate)}, not ${formatRate(wanted.rate)}: ${whyNotRate(board, wanted)}`
        : `has the parent ${state.parent ?? 'none'}, not ${wanted.parent?.name}: ${whyNotParent(board, wanted)}`;
      causes.set(wanted, { text: `${wanted.name} ${text}`, below: 0 });
    }
  }
  return [
    `the board has the parent and rate of ${alike} of its ${counted(all.length, 'clock')}`,
    ...[...new Set(causes.values())].map(({ text, below }) => (below ? `${text} (and ${below} below it)` : text)),
    ...(absent.length > 0 ? [`not on this board: ${absent.map(({ name }) => name).join(', ')}`] : []),
  ];
}
