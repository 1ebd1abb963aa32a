import type { Ambiguities } from './ambiguities.ts';
import { commonest } from './commonest.ts';
import type { Row } from './rows.ts';
import { widthOf } from './unwrap.ts';

const KERNEL_STEP = 3;
const TAB_WIDTHS = [8, 4, 2];
/** A name this short pushes no column aside, at the top level of any layout. */
const SHORT_NAME = 24;

/** The indentation of some rows, and the evenly spaced columns that most of them keep to. */
interface Grid {
  readonly indents: readonly number[];
  readonly step: number;
  readonly offset: number;
}

function gridOf(rows: readonly Row[], tabWidth: number): Grid {
  const indents = rows.map(({ margin }) => widthOf(margin, tabWidth));
  const rises = indents.map((indent, index) => indent - (indents[index - 1] ?? indent)).filter((rise) => rise > 0);
  const usual = commonest(rises);
  // Pasting often takes the space off the first line, so its indentation says little.
  const fitsKernel = new Set(indents.slice(1).map((indent) => indent % KERNEL_STEP)).size === 1;
  const step = usual === undefined || fitsKernel || usual % KERNEL_STEP === 0 ? KERNEL_STEP : usual;
  return { indents, step, offset: commonest(indents.toReversed().map((indent) => indent % step)) ?? 0 };
}

/** How many rows are off the grid, or more than one level below the row above. */
function misfits({ indents, step, offset }: Grid): number {
  return indents.filter((indent, index) => indent % step !== offset || indent - (indents[index - 1] ?? indent) > step)
    .length;
}

/** A dump that is truly flat has straight columns. One that has lost its margin does not. */
function hasLostIndentation(rows: readonly Row[]): boolean {
  const ends = rows.filter(({ name }) => name.length < SHORT_NAME).map(({ firstCellEnd }) => firstCellEnd);
  return (
    rows.every(({ margin }) => margin === rows[0]?.margin) && ends.some((end) => Math.abs(end - (ends[0] ?? 0)) > 2)
  );
}

/** How deep each row is in the tree. `rootIndent` is known only from a header. */
export function levelsOf(rows: readonly Row[], rootIndent: number | undefined, ambiguities: Ambiguities): number[] {
  const hasTabs = rows.some(({ margin }) => margin.includes('\t'));
  const grids = TAB_WIDTHS.slice(0, hasTabs ? undefined : 1).map((tabWidth) => gridOf(rows, tabWidth));
  const { indents, step, offset } = grids.reduce((best, grid) => (misfits(grid) < misfits(best) ? grid : best));
  const levelAt = (indent: number): number => Math.round((indent - offset) / step);

  for (const [index, { line, name }] of rows.entries()) {
    if (index === 0 && hasLostIndentation(rows)) {
      ambiguities.add(line, 'the rows seem to have lost their indentation, which alone shows who feeds whom');
    } else if (index > 0 && (indents[index] ?? 0) % step !== offset) {
      ambiguities.add(line, `"${name}" is indented between two levels; read as the nearer`);
    }
  }
  const least = indents.reduce((lowest, indent) => Math.min(lowest, indent), Infinity);
  const [first] = rows;
  if (first && rootIndent === undefined && least > step) {
    ambiguities.add(
      first.line,
      'with no header, these indented rows may be a branch; the outermost are taken for roots',
    );
  }
  const top = levelAt(rootIndent !== undefined && least >= rootIndent + step && !hasTabs ? rootIndent : least);
  return indents.map((indent) => levelAt(indent) - top);
}
