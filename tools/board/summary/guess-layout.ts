import { InputError } from '../../../framework/input/input-error.ts';
import {
  ACCURACY,
  carriesOn,
  DUTY,
  ENABLE,
  HARDWARE,
  isCell,
  isHexadecimal,
  isNumber,
  type Layout,
  PHASE,
  PREPARE,
  PROTECT,
  RATE,
  vendorColumn,
} from './columns.ts';
import { commonest } from './commonest.ts';
import { MAX_COLUMNS } from './limits.ts';
import type { DumpLine } from './unwrap.ts';

/** Mainline only ever added columns at the end, but for the protect count. */
const BEFORE_PROTECT = [ENABLE, PREPARE, RATE, ACCURACY, PHASE];
const SINCE_PROTECT = [ENABLE, PREPARE, PROTECT, RATE, ACCURACY, PHASE, DUTY, HARDWARE];
const WITH_REQUESTED_RATE = [ENABLE, PREPARE, RATE, vendorColumn('req_rate'), ACCURACY, PHASE];
/** Only a leak protects a clock this often, and next to none runs this slowly. */
const LOWEST_SURE_RATE = 1000;

interface Sample {
  readonly line: number;
  readonly name: string;
  readonly cells: string[];
}

const isSureRate = (cell: string | undefined): boolean => Number(cell) >= LOWEST_SURE_RATE;

function leadingCells(words: readonly string[]): string[] {
  const end = words.findIndex((word) => !isCell(word));
  return words.slice(0, end < 0 ? MAX_COLUMNS : end);
}

function sampleRows(lines: readonly DumpLine[]): Sample[] {
  const samples: Sample[] = [];
  for (const { number, words } of lines) {
    const open = samples.at(-1);
    if (!carriesOn(words)) samples.push({ line: number, name: words[0] ?? '', cells: leadingCells(words.slice(1)) });
    else if (open && open.cells.length < MAX_COLUMNS) open.cells.push(...leadingCells(words));
  }
  const rows = samples.filter(({ cells }) => cells.length >= 3 && cells.slice(0, 3).every(isNumber));
  // Registers and prose must not outvote a short table.
  const named = rows.filter(({ name }) => !isHexadecimal(name) && !name.endsWith(':'));
  const running = named.filter(({ cells }) => cells.some(isSureRate));
  const widths = new Set(running.map(({ cells }) => cells.length));
  return running.length > 0 ? named.filter(({ cells }) => widths.has(cells.length)) : rows;
}

/** Tells the columns of a dump that has lost its header from how many there are, and from where the rates stand. */
export function guessLayout(lines: readonly DumpLine[], file: string): Layout | undefined {
  const samples = sampleRows(lines);
  const width = commonest(samples.map(({ cells }) => cells.length));
  if (width === undefined) return undefined;
  const rows = samples.filter(({ cells }) => cells.length === width);
  const ratesIn = (index: number): number => rows.filter(({ cells }) => isSureRate(cells[index])).length;
  const hasProtect =
    width > WITH_REQUESTED_RATE.length ||
    (width > BEFORE_PROTECT.length ? ratesIn(3) >= 2 * ratesIn(2) : ratesIn(2) === 0 && ratesIn(3) > 0);
  const older = width > BEFORE_PROTECT.length ? WITH_REQUESTED_RATE : BEFORE_PROTECT;
  const columns = (hasProtect ? SINCE_PROTECT : older).slice(0, width);

  const fits = ({ cells }: Sample): boolean => cells.every((cell, index) => columns[index]?.accepts(cell));
  if (!rows.some(fits)) {
    const reason = `there is no header, and these ${width} columns match no kernel's clk_summary; put the header back`;
    throw new InputError(reason, { file, line: rows[0]?.line });
  }
  const namesConsumers = ({ words }: DumpLine): boolean =>
    words.includes('deviceless') || words.includes('no_connection_id');
  return { columns, hasConsumers: columns.includes(HARDWARE) && lines.some(namesConsumers) };
}
