import { formatRate } from '../../io/format-rate.ts';
import { printable } from '../../io/printable.ts';
import { type Board, type BoardClock, clocksOf } from '../board.ts';
import { countsOf, detailsOf, lookOf } from './look.ts';

/** Graphviz reads entities such as `&lt;` even in a quoted string. */
function quoted(...lines: string[]): string {
  return `"${lines.map((line) => line.replace(/["\\]/g, '\\$&').replaceAll('&', '&amp;')).join('\\n')}"`;
}

const idOf = ({ name }: BoardClock): string => quoted(printable(name));

function nodeFor(clock: BoardClock): string {
  const { fill, stroke } = lookOf(clock);
  const label = quoted(
    printable(clock.name),
    `${formatRate(clock.rate)}  ${countsOf(clock)}`.trimEnd(),
    ...detailsOf(clock),
  );
  const style = `${clock.parentless ? ', style="filled,dashed"' : ''}${clock.focused ? ', penwidth=3' : ''}`;
  return `  ${idOf(clock)} [label=${label}, fillcolor="${fill}", color="${stroke}"${style}];`;
}

export function dotTree(board: Board): string {
  const clocks = clocksOf(board);
  return [
    'digraph clocks {',
    '  graph [rankdir=LR, nodesep=0.1];',
    '  node [shape=box, style=filled, fontname="Helvetica", fontsize=10];',
    ...clocks.map(nodeFor),
    ...clocks.flatMap((clock) => (clock.parent ? `  ${idOf(clock.parent)} -> ${idOf(clock)};` : [])),
    '}\n',
  ].join('\n');
}
