import { basename, extname } from 'node:path';
import { formatPlace, InputError } from '../../../framework/input/input-error.ts';
import { formatRate } from '../../io/format-rate.ts';
import { printable } from '../../io/printable.ts';
import type { Verb } from '../../scenario/language/steps.ts';
import type { CallStep, ClockStep, ExpectCheck, Scenario, Step } from '../../scenario/language/syntax.ts';
import { type Board, type BoardClock, COUNTS, clocksOf, isOrphan } from '../board.ts';
import { usableRate } from './guess-type.ts';
import { type Holds, planHolds } from './holds.ts';
import { Names } from './names.ts';
import { DUMP, type Typed, type Witness } from './witness.ts';

const MAX_CALLS = 1_000_000;
const COUNT_FIELDS = { prepareCount: 'prepare', enableCount: 'enable', protectCount: 'protect' } as const;

interface Imported extends Holds {
  readonly clock: BoardClock;
  readonly name: string;
  readonly parent: string | undefined;
  readonly typed: Typed;
}

/** The kernel lists the newest clock first, so registering siblings backwards gives the dump's order again. */
function inRegistrationOrder(tops: readonly BoardClock[]): BoardClock[] {
  const order: BoardClock[] = [];
  const pending = [...tops];
  for (let clock = pending.pop(); clock; clock = pending.pop()) {
    order.push(clock);
    for (const child of clock.children) pending.push(child);
  }
  return order;
}

function registration({ clock, name, parent, typed }: Imported, names: Names, { noun }: Witness): ClockStep {
  const { type, keys, guess, inputs } = typed;
  const onlyInput = (): string[] =>
    isOrphan(clock) ? [names.claim(`${name}_missing_parent`)] : parent ? [parent] : [];
  const parents =
    inputs?.map((input) => ('clock' in input ? names.of(input.clock) : names.ofMissing(input.missing))) ?? onlyInput();
  const remarks = [
    guess && `guessed: ${guess}`,
    name !== clock.name && `called "${printable(clock.name)}" in the ${noun}`,
  ];
  const remark = remarks.filter(Boolean).join('; ');
  return { verb: 'clock', name, type, keys: { ...keys, parents }, remark: remark ? `# ${remark}` : undefined };
}

function limits({ name, typed: { range } }: Imported): CallStep[] {
  return range ? [{ verb: 'clk_hw_set_rate_range', args: [name, ...range] }] : [];
}

function handles({ clock, name }: Imported, names: Names): CallStep[] {
  return (clock.consumers ?? []).toReversed().map(({ device, connection }) => {
    const handle = names.claim([device, connection].filter(Boolean).join(':') || 'deviceless');
    return { verb: 'clk_get', args: [handle, name] };
  });
}

function repeat(times: number, verb: Verb, name: string, result?: number): CallStep[] {
  return Array.from({ length: Math.max(times, 0) }, () => ({ verb, args: [name], result }));
}

function holding({ name, own }: Imported): CallStep[] {
  const both = Math.max(Math.min(own.prepareCount, own.enableCount), 0);
  return [
    ...repeat(both, 'clk_prepare_enable', name, 0),
    ...repeat(own.prepareCount - both, 'clk_prepare', name, 0),
    ...repeat(own.enableCount - both, 'clk_enable', name, 0),
    ...repeat(own.protectCount, 'clk_rate_exclusive_get', name, 0),
  ];
}

function undoing({ name, own }: Imported): CallStep[] {
  return [...repeat(-own.enableCount, 'clk_disable', name), ...repeat(-own.prepareCount, 'clk_unprepare', name)];
}

function expectation({ clock, name, parent, counts }: Imported): ExpectCheck {
  const fields = [
    { field: 'rate', value: usableRate(clock) } as const,
    { field: 'parent', value: parent ?? 'none' } as const,
    ...(isOrphan(clock) ? [{ field: 'orphan', value: 'true' } as const] : []),
    ...COUNTS.filter((count) => clock[count] !== undefined).map((count) => ({
      field: COUNT_FIELDS[count],
      value: counts[count],
    })),
  ];
  return { kind: 'expect', clock: name, fields: fields.map((field) => ({ ...field, comparison: '=' })) };
}

/** Where the scenario cannot be as the dump is. */
function differencesFromDump({ clock, counts }: Imported, file: string): string[] {
  const figures = [
    ...(usableRate(clock) === clock.rate ? [] : [['rate', formatRate(clock.rate), 0]]),
    ...COUNTS.filter((count) => (clock[count] ?? counts[count]) !== counts[count]).map((count) => [
      `${COUNT_FIELDS[count]} count`,
      clock[count],
      counts[count],
    ]),
  ];
  const place = formatPlace({ file, line: clock.line });
  return figures.map(
    ([what, shown, used]) => `${place}: no calls can give "${clock.name}" a ${what} of ${shown}; it gets ${used}`,
  );
}

function section<T extends { comments?: readonly string[] }>(comment: string, [first, ...rest]: readonly T[]): T[] {
  return first ? [{ ...first, comments: [`# ${comment}`] }, ...rest] : [];
}

/** A scenario of one case that builds the board, brings it to the dump's counts and checks the outcome. */
export function toScenario(
  board: Board,
  file: string,
  witness = DUMP,
): { readonly scenario: Scenario; readonly warnings: string[] } {
  const clocks = clocksOf(board);
  const { noun, heading } = witness;
  const names = new Names();
  const plan = planHolds(clocks);
  const imported = new Map<BoardClock | undefined, Imported>();
  let calls = 0;
  for (const [clock, holds] of [...plan].reverse()) {
    const [name, parent] = [names.claim(clock.name), imported.get(clock.parent)?.name];
    imported.set(clock, { ...holds, clock, name, parent, typed: witness.typeOf(clock) });
    calls += COUNTS.reduce((sum, count) => sum + Math.abs(holds.own[count]), 0);
    if (calls > MAX_CALLS)
      throw new InputError(`the counts take more than the limit of ${MAX_CALLS} calls`, { file, line: clock.line });
  }
  const listed = [...imported.values()];
  // A clock may be enabled on the strength of a child's prepare.
  const childrenFirst = listed.toReversed();
  const registered = inRegistrationOrder(board.tops).flatMap((clock) => imported.get(clock) ?? []);

  const steps: Step[] = [
    ...registered.map((entry) => registration(entry, names, witness)),
    ...section('The limits that the drivers have set.', listed.flatMap(limits)),
    ...section(
      'The consumers in the dump.',
      listed.flatMap((entry) => handles(entry, names)),
    ),
    ...section(
      `A ${noun} does not say who holds a count, so each clock's own handle stands in.`,
      childrenFirst.flatMap(holding),
    ),
    ...section(
      `The ${noun} shows these clocks held less often than they have children in use.`,
      childrenFirst.flatMap(undoing),
    ),
  ];
  const last = steps.pop();
  if (!last) throw new InputError('it lists no clocks', { file });
  steps.push({
    ...last,
    checks: section(
      noun === 'dump' ? 'The clocks, as the dump shows them.' : 'The board, as it starts.',
      listed.map(expectation),
    ),
  });

  const warnings = listed.flatMap((entry) => differencesFromDump(entry, file));
  const comments = [
    `Imported from ${basename(file)}.`,
    ...heading,
    'Correct the clocks that matter, and add your calls at the end.',
    ...board.warnings,
    ...warnings,
  ].map((comment) => `# ${printable(comment)}`);
  const name = basename(file, extname(file)).replace(/\W+/g, '_').replace(/^_?$/, 'board');
  return { scenario: { cases: [{ name: name.slice(0, 100), comments, steps }] }, warnings };
}
