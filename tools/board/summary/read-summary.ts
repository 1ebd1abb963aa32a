import { isDeepStrictEqual } from 'node:util';
import { InputError } from '../../../framework/input/input-error.ts';
import { adopt, type Board, type BoardClock } from '../board.ts';
import { Ambiguities } from './ambiguities.ts';
import type { Layout } from './columns.ts';
import { guessLayout } from './guess-layout.ts';
import { type Header, readHeader } from './header.ts';
import { levelsOf } from './levels.ts';
import { MAX_DEPTH } from './limits.ts';
import { type Row, readRows } from './rows.ts';
import { type DumpLine, unwrapDump } from './unwrap.ts';

const ORPHAN_FILE = 'clk_orphan_summary';

/** The lines under one header or one shell command. */
interface Table {
  readonly header?: Header;
  readonly lines: DumpLine[];
  readonly listsOrphans: boolean;
  /** It follows a command that is not about clocks. */
  readonly isOffTopic: boolean;
}

function splitTables(lines: readonly DumpLine[], file: string): Table[] {
  let table: Table = { lines: [], listsOrphans: file.includes(ORPHAN_FILE), isOffTopic: false };
  const tables = [table];
  for (let index = 0, line = lines[0]; line; line = lines[index]) {
    const header = readHeader(lines, index);
    const { command } = line;
    if (header) {
      table = { header, lines: [], listsOrphans: table.listsOrphans, isOffTopic: false };
    } else if (command !== undefined) {
      const listsOrphans = command.includes(ORPHAN_FILE) && !command.includes('clk_summary');
      table = { lines: [], listsOrphans, isOffTopic: !/clk|clock|summary/i.test(command) };
    } else {
      table.lines.push(line);
    }
    if (table !== tables.at(-1)) tables.push(table);
    index = header?.end ?? index + 1;
  }
  return tables;
}

/** Puts rows together as a tree. */
class TreeBuilder {
  readonly tops: BoardClock[] = [];
  readonly #known = new Map<string, { readonly row: Row; readonly clock: BoardClock }>();
  readonly #ambiguities: Ambiguities;

  constructor(ambiguities: Ambiguities) {
    this.#ambiguities = ambiguities;
  }

  add(rows: readonly Row[], rootIndent: number | undefined, listsOrphans: boolean): void {
    const levels = levelsOf(rows, rootIndent, this.#ambiguities);
    const path: (BoardClock | undefined)[] = [];
    for (const [index, row] of rows.entries()) {
      const level = levels[index] ?? 0;
      if (level > MAX_DEPTH) this.#ambiguities.refuse(row.line, `the tree is deeper than the limit of ${MAX_DEPTH}`);
      path.length = level;
      const clock = this.#repeated(row) ?? this.#place(row, level, path.at(-1));
      if (level === 0 && listsOrphans) clock.parentless = 'orphan';
      path.push(clock);
    }
    if (!listsOrphans) this.#markOrphans(rows.filter((_, index) => levels[index] === 0));
  }

  /** A thread often quotes a row again. */
  #repeated(row: Row): BoardClock | undefined {
    const earlier = this.#known.get(row.name);
    if (!earlier || isDeepStrictEqual({ ...earlier.row.facts, consumers: [] }, { ...row.facts, consumers: [] })) {
      return earlier?.clock;
    }
    const clash = `"${row.name}" is also on line ${earlier.row.line}, with other figures`;
    return this.#ambiguities.refuse(row.line, `${clash}; if these are two dumps, put each in a file of its own`);
  }

  #place(row: Row, level: number, parent: BoardClock | undefined): BoardClock {
    const { name, line } = row;
    const clock: BoardClock = { name, line, ...row.facts, children: [], notes: [] };
    this.#known.set(name, { row, clock });
    if (parent) {
      adopt(parent, clock);
      if (row.followsCut)
        this.#ambiguities.add(line, `rows were cut above "${name}"; its parent is taken to be "${parent.name}"`);
      return clock;
    }
    this.tops.push(clock);
    if (level > 0) {
      clock.parentless = 'unknown';
      this.#ambiguities.add(line, `the parent of "${name}" is not in the dump`);
    }
    return clock;
  }

  /** The kernel prints its orphans after its roots, each with a rate of 0, and marks them in no other way. */
  #markOrphans(topRows: readonly Row[]): void {
    const lastRoot = topRows.findLastIndex(({ facts }) => facts.rate !== 0);
    for (const { name } of lastRoot < 0 ? [] : topRows.slice(lastRoot + 1)) {
      const clock = this.#known.get(name)?.clock;
      if (clock && !clock.parent) clock.parentless ??= 'likely-orphan';
    }
  }
}

/** Reads debugfs's `clk_summary`, of any kernel, as people paste it. */
export function readSummary(text: string, file: string): Board {
  const ambiguities = new Ambiguities(file);
  const tree = new TreeBuilder(ambiguities);
  const tables = splitTables(unwrapDump(text, file), file);
  const firstHeader = tables.find(({ header }) => header)?.header;
  const guessFrom = (some: readonly Table[]): Layout | undefined =>
    guessLayout(
      some.flatMap(({ lines }) => lines),
      file,
    );
  const guessed = firstHeader
    ? undefined
    : (guessFrom(tables.filter(({ isOffTopic }) => !isOffTopic)) ?? guessFrom(tables));
  let header = firstHeader;
  for (const table of tables) {
    header = table.header ?? header;
    const layout = header ?? guessed;
    const mayBeNoTable = header ? !table.header : table.isOffTopic;
    if (layout)
      tree.add(readRows(table.lines, layout, mayBeNoTable, ambiguities), header?.rootIndent, table.listsOrphans);
  }
  if (tree.tops.length === 0 && !firstHeader) {
    throw new InputError('it holds no clk_summary: no line has a name followed by counts and a rate', { file });
  }
  return { tops: tree.tops, warnings: ambiguities.warnings() };
}
