/** Breaks C statements into lines as the kernel's style wants: tabs, and arguments aligned with their bracket. */

export interface Group {
  readonly open: string;
  readonly items: readonly Expression[];
  readonly separator: string;
  readonly close: string;
  /** How far the lines after the first are indented, where there is no bracket to align them with. */
  readonly hang?: number;
}

export type Expression = string | Group;

const TAB = 8;
const PREFERRED_WIDTH = 80;
/** checkpatch.pl's limit. An argument stays whole up to it. */
const GREATEST_WIDTH = 100;

export function call(name: string, ...items: Expression[]): Group {
  return { open: `${name}(`, items, separator: ',', close: ')' };
}

export function braces(items: readonly Expression[]): Group {
  return { open: '{ ', items, separator: ',', close: ' }' };
}

export function either(items: readonly string[]): Group {
  return { open: '', items, separator: ' |', close: '' };
}

export function assign(target: string, value: Expression): Expression {
  return typeof value === 'string' ? `${target} = ${value}` : { ...value, open: `${target} = ${value.open}` };
}

/** An assignment that may break after its `=`. */
export function store(target: string, value: string): Group {
  return { open: '', items: [target, value], separator: ' =', close: '', hang: TAB };
}

/** `KUNIT_EXPECT_EQ(test, …)` and the like. */
export function kunit(macro: string, ...items: Expression[]): Group {
  return call(`KUNIT_${macro}`, 'test', ...items);
}

function flat(expression: Expression): string {
  if (typeof expression === 'string') return expression;
  const { open, items, separator, close } = expression;
  return open + items.map(flat).join(`${separator} `) + close;
}

/** The lines of an expression that starts at `column`, each with its leading spaces. */
function fill(expression: Expression, column: number, tail: string, width: number): string[] {
  const whole = ' '.repeat(column) + flat(expression) + tail;
  if (typeof expression === 'string' || whole.length <= width || expression.items.length === 0) return [whole];
  const { open, items, separator, close, hang = open.length } = expression;
  const inner = column + hang;
  const lines: string[] = [];
  let mayJoin = false;
  for (const [index, item] of items.entries()) {
    const end = index === items.length - 1 ? close + tail : separator;
    const joined = `${lines.at(-1)} ${flat(item)}${end}`;
    if (mayJoin && joined.length <= PREFERRED_WIDTH) {
      lines[lines.length - 1] = joined;
      continue;
    }
    const own = fill(item, inner, end, GREATEST_WIDTH);
    lines.push(...own);
    mayJoin = own.length === 1;
  }
  if (open.endsWith('{ ') && lines.some((line) => line.length > GREATEST_WIDTH)) {
    const margin = ' '.repeat(column);
    const rows = items.map((item) => `${' '.repeat(column + TAB)}${flat(item)},`);
    return [margin + open.trimEnd(), ...rows, `${margin}}${tail}`];
  }
  return lines.with(0, ' '.repeat(column) + open + (lines[0] ?? '').trimStart());
}

/** The lines of a statement in a function's body. */
export function statement(expression: Expression, end = ';'): string[] {
  return fill(expression, TAB, end, PREFERRED_WIDTH).map((line) =>
    line.replace(/^ +/, ({ length }) => '\t'.repeat(length / TAB) + ' '.repeat(length % TAB)),
  );
}
