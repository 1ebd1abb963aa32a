import { counted } from '../../framework/input/counted.ts';
import { didYouMean } from '../../framework/input/did-you-mean.ts';
import { InputError } from '../../framework/input/input-error.ts';
import { adopt, type Board, type BoardClock, clocksOf } from './board.ts';

/**
 * The named clocks with all that feeds them and all that they feed. With no names, the whole board.
 * `inputsOf` names more clocks that one needs, besides its parent.
 */
export function focusOn(
  board: Board,
  names: readonly string[],
  file: string,
  inputsOf: (clock: BoardClock) => readonly string[] = () => [],
): Board {
  if (names.length === 0) return board;
  const clocks = clocksOf(board);
  const kept = new Set<BoardClock>();
  const focused = new Set<BoardClock>();
  for (const name of names) {
    const clock =
      clocks.find((candidate) => candidate.name === name) ?? clocks.find(({ aliases }) => aliases?.includes(name));
    if (!clock) throw new InputError(`it has no clock "${name}"${suggestion(name, clocks)}`, { file });
    focused.add(clock);
    for (const below of clocksOf({ tops: [clock] })) kept.add(below);
  }
  const byName = new Map(clocks.map((clock) => [clock.name, clock]));
  for (const clock of kept)
    for (const above of [clock.parent, ...inputsOf(clock).map((name) => byName.get(name))]) if (above) kept.add(above);

  const copies = new Map<BoardClock | undefined, BoardClock>();
  for (const clock of clocks.filter((candidate) => kept.has(candidate))) {
    const hidden = clock.children.filter((child) => !kept.has(child)).length;
    const notes = hidden > 0 ? [...clock.notes, `${counted(hidden, 'child', 'children')} not shown`] : clock.notes;
    const copy = { ...clock, children: [], notes, focused: focused.has(clock) };
    const parent = copies.get(clock.parent);
    if (parent) adopt(parent, copy);
    copies.set(clock, copy);
  }
  return { ...board, tops: board.tops.flatMap((top) => copies.get(top) ?? []) };
}

function suggestion(name: string, clocks: readonly BoardClock[]): string {
  const names = clocks.map((clock) => clock.name);
  const longer = names.filter((candidate) => candidate.toLowerCase().includes(name.toLowerCase()));
  if (longer.length === 0) return didYouMean(name, names);
  return `; did you mean ${longer
    .slice(0, 5)
    .map((candidate) => `"${candidate}"`)
    .join(' or ')}?`;
}
