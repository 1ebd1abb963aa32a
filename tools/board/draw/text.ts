import { Chalk } from 'chalk';
import { counted } from '../../../framework/input/counted.ts';
import { formatRate } from '../../io/format-rate.ts';
import { inert } from '../../io/inert.ts';
import { type Board, type BoardClock, clocksOf, isOrphan, walk } from '../board.ts';
import { formatConsumer, remarksOn } from '../words.ts';

/** A name that reaches past this pushes its own row aside, and not every row. */
const WIDEST_NAME_COLUMN = 72;

const yesOrNo = (value: boolean | undefined): string | undefined =>
  value === undefined ? value : value ? 'on' : 'off';

const FIGURES: readonly (readonly [title: string, cell: (clock: BoardClock) => string | number | undefined])[] = [
  ['rate', ({ rate }) => formatRate(rate)],
  ['enable', ({ enableCount }) => enableCount],
  ['prepare', ({ prepareCount }) => prepareCount],
  ['protect', ({ protectCount }) => protectCount],
  ['hardware', ({ hardwareEnabled }) => yesOrNo(hardwareEnabled)],
];

function widest(cells: readonly string[]): number {
  return cells.reduce((width, cell) => Math.max(width, cell.length), 0);
}

/** Each clock's name, behind the lines that tie it to its parent. */
function branches(board: Board): string[] {
  const trunks: string[] = [];
  return walk(board.tops).map(({ clock, depth }) => {
    const isLast = clock.parent?.children.at(-1) === clock;
    const trunk = trunks[depth - 1] ?? '';
    trunks[depth] = depth === 0 ? '' : trunk + (isLast ? '   ' : '│  ');
    return (depth === 0 ? '' : trunk + (isLast ? '└─ ' : '├─ ')) + inert(clock.name);
  });
}

export function totals(board: Board): string {
  const clocks = clocksOf(board);
  const orphans = board.tops.filter(isOrphan);
  const standIns = clocks.filter(({ origin }) => origin?.isStandIn).length;
  const isLikely = orphans.some(({ parentless }) => parentless === 'likely-orphan');
  return [
    counted(clocks.length, 'clock'),
    clocks.some(({ enableCount }) => enableCount !== undefined) &&
      `${clocks.filter(({ enableCount }) => enableCount).length} enabled`,
    orphans.length > 0 && counted(orphans.length, isLikely ? 'likely orphan' : 'orphan'),
    standIns > 0 && counted(standIns, 'stand-in'),
    board.real && `on a ${board.real.bits}-bit kernel`,
  ]
    .filter(Boolean)
    .join(', ');
}

/** The tree as a table, a clock to a line. Columns that the source does not have are left out. */
export function textTree(board: Board, colour = false): string[] {
  const paint = new Chalk({ level: colour ? 1 : 0 });
  const clocks = clocksOf(board);
  const names = ['clock', ...branches(board)];
  const nameWidth = Math.min(widest(names), WIDEST_NAME_COLUMN);
  const columns = FIGURES.filter(([, cell]) => clocks.some((clock) => cell(clock) !== undefined)).map(
    ([title, cell]) => {
      const cells = [title, ...clocks.map((clock) => String(cell(clock) ?? '?'))];
      const width = widest(cells);
      return cells.map((text) => text.padStart(width));
    },
  );
  const [titles = '', ...rows] = names.map((name, row) =>
    [name.padEnd(nameWidth), ...columns.map((cells) => cells[row])].join('  '),
  );

  const lines = clocks.map((clock, index) => {
    const style = clock.focused ? paint.bold : clock.enableCount === 0 ? paint.dim : String;
    const consumers = inert(clock.consumers?.map(formatConsumer).join(', ') ?? '');
    const remarks = remarksOn(clock).map((remark) => paint.yellow(`[${inert(remark)}]`));
    return [style(rows[index]), consumers, remarks.join(' ')].filter(Boolean).join('  ');
  });
  return [paint.bold(clocks.some(({ consumers }) => consumers?.length) ? `${titles}  consumers` : titles), ...lines];
}
