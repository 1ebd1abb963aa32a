import { formatRate } from '../../io/format-rate.ts';
import { printable } from '../../io/printable.ts';
import { type Board, type BoardClock, walk } from '../board.ts';
import { countsOf, detailsOf, lookOf } from './look.ts';
import { totals } from './text.ts';

// In pixels. The type is monospaced, so that a box can be sized without the font at hand.
const FONT_SIZE = 12;
const CHARACTER = 7.25;
const LINE = 15;
const PADDING = 5;
const ROW_GAP = 4;
const COLUMN_GAP = 22;
const MARGIN = 16;
const HEADING = 56;
const SIGNPOST_SPACING = 360;

interface Box {
  readonly clock: BoardClock;
  readonly name: string;
  readonly counts: string;
  readonly rate: string;
  readonly details: readonly string[];
  readonly height: number;
  width: number;
  x: number;
  y: number;
}

const widthOf = (characters: number): number => Math.ceil(characters * CHARACTER) + 2 * PADDING;
const middleOf = ({ y }: Box): number => y + (LINE + PADDING) / 2;

function escaped(text: string): string {
  return text.replace(/[&<>"\ufffe\uffff]/g, (character) =>
    character > '~' ? '\ufffd' : `&#${character.charCodeAt(0)};`,
  );
}

function boxFor(clock: BoardClock): Box {
  const name = printable(clock.name);
  const [counts, rate] = [countsOf(clock), formatRate(clock.rate)];
  const headline = [name, counts, rate].filter(Boolean).join('  ');
  const details = detailsOf(clock);
  const width = widthOf(Math.max(headline.length, ...details.map(({ length }) => length)));
  return { clock, name, counts, rate, details, width, height: (1 + details.length) * LINE + PADDING, x: MARGIN, y: 0 };
}

/**
 * Each clock stands level with its first child, and siblings form a column of one width. Graphviz centres a parent
 * among its children instead, which on a real board puts it screens away from most of them.
 */
function layOut(board: Board): Map<BoardClock | undefined, Box> {
  const order = walk(board.tops);
  const boxes = new Map<BoardClock | undefined, Box>(order.map(({ clock }) => [clock, boxFor(clock)]));
  for (const family of [board.tops, ...order.map(({ clock }) => clock.children)]) {
    const siblings = family.flatMap((clock) => boxes.get(clock) ?? []);
    const width = siblings.reduce((widest, box) => Math.max(widest, box.width), 0);
    for (const box of siblings) box.width = width;
  }
  let bottom = MARGIN + HEADING;
  for (const box of boxes.values()) {
    const parent = boxes.get(box.clock.parent);
    box.x = parent ? parent.x + parent.width + COLUMN_GAP : MARGIN;
    box.y = parent?.clock.children[0] === box.clock ? parent.y : bottom + ROW_GAP;
    bottom = Math.max(bottom, box.y + box.height);
  }
  return boxes;
}

function drawWire(box: Box, parent: Box): string {
  const trunk = box.x - COLUMN_GAP / 2;
  const path = `M${parent.x + parent.width} ${middleOf(parent)}H${trunk}V${middleOf(box)}H${box.x}`;
  return `<path d="${path}"${box.clock.enableCount ? ' class="live"' : ''}/>`;
}

/** Names a wire again and again as it runs down, since its source is soon off the screen. */
function drawSignposts({ name, rate, x, y, width }: Box, lastChild: Box | undefined): string[] {
  const count = Math.floor(((lastChild?.y ?? y) - y) / SIGNPOST_SPACING);
  return Array.from({ length: count }, (_, index) => {
    const place = `x="${x + width + PADDING}" y="${y + (index + 1) * SIGNPOST_SPACING}"`;
    return `<text ${place} text-anchor="end" fill="#666">↑ ${escaped(name)} ${rate}</text>`;
  });
}

function drawBox({ clock, name, counts, rate, details, x, y, width, height }: Box): string {
  const { fill, stroke } = lookOf(clock);
  const outline = `${clock.parentless ? ' stroke-dasharray="4 2"' : ''}${clock.focused ? ' stroke-width="3"' : ''}`;
  const tip = clock.parent ? `${name}, from ${printable(clock.parent.name)}` : name;
  return [
    `<g transform="translate(${x} ${y})"><title>${escaped(tip)}</title>`,
    `<rect width="${width}" height="${height}" rx="3" fill="${fill}" stroke="${stroke}"${outline}/>`,
    `<text x="${PADDING}" y="${LINE - 1}" font-weight="bold">${escaped(name)}</text>`,
    `<text x="${width - PADDING}" y="${LINE - 1}" text-anchor="end">${rate}</text>`,
    counts &&
      `<text x="${width - widthOf(rate.length + 1)}" y="${LINE - 1}" text-anchor="end" fill="#666">${counts}</text>`,
    ...details.map(
      (detail, index) => `<text x="${PADDING}" y="${(index + 2) * LINE - 1}" fill="#444">${escaped(detail)}</text>`,
    ),
    '</g>',
  ].join('');
}

/** A key to the colours in use, and how far to the right it reaches. */
function drawKey(boxes: readonly Box[]): { readonly parts: string[]; readonly right: number } {
  const y = MARGIN + 2 * LINE - PADDING;
  let right = MARGIN;
  const parts = [...new Set(boxes.map(({ clock }) => lookOf(clock)))].map(({ meaning, fill, stroke }) => {
    const [x, width] = [right, widthOf(meaning.length)];
    right += width + ROW_GAP;
    const swatch = `<rect x="${x}" y="${y}" width="${width}" height="${LINE + PADDING}" rx="3" fill="${fill}" stroke="${stroke}"/>`;
    return `${swatch}<text x="${x + PADDING}" y="${y + LINE - 1}">${meaning}</text>`;
  });
  const counted = boxes.find(({ clock }) => countsOf(clock))?.clock;
  const counts = counted ? `counts: enable/prepare${counted.protectCount === undefined ? '' : '/protect'}` : '';
  parts.push(`<text x="${right + PADDING}" y="${y + LINE - 1}">${counts}</text>`);
  return { parts, right: right + widthOf(counts.length) };
}

export function svgTree(board: Board, title: string): string {
  const byClock = layOut(board);
  const boxes = [...byClock.values()];
  const heading = `${printable(title)}: ${totals(board)}`;
  const key = drawKey(boxes);
  const headingRight = Math.max(key.right, MARGIN + widthOf(heading.length));
  const width = boxes.reduce((right, box) => Math.max(right, box.x + box.width), headingRight) + MARGIN;
  const height = boxes.reduce((bottom, box) => Math.max(bottom, box.y + box.height), HEADING) + MARGIN;
  // Live wires go last, so that they lie over the idle ones that share their trunk.
  const wires = boxes
    .toSorted((a, b) => Number(Boolean(a.clock.enableCount)) - Number(Boolean(b.clock.enableCount)))
    .flatMap((box) => {
      const parent = byClock.get(box.clock.parent);
      return parent ? drawWire(box, parent) : [];
    });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"`,
    `  font-family="'DejaVu Sans Mono', Menlo, Consolas, monospace" font-size="${FONT_SIZE}">`,
    '<style>path { fill: none; stroke: #9e9e9e } path.live { stroke: #2e7d32; stroke-width: 2 }</style>',
    '<rect width="100%" height="100%" fill="#fff"/>',
    `<text x="${MARGIN}" y="${MARGIN + FONT_SIZE}" font-weight="bold">${escaped(heading)}</text>`,
    ...key.parts,
    ...wires,
    ...boxes.flatMap((box) => drawSignposts(box, byClock.get(box.clock.children.at(-1)))),
    ...boxes.map(drawBox),
    '</svg>\n',
  ].join('\n');
}
