/**
 * The edits for which running is proof, because nothing that they can change lies outside what `diff` compares. That
 * a line ran shows little by itself: a fix is often for a value, a failure or a state that was not tried.
 */

import { callsIn, type Definition, piecesOf } from '../../../tree/c-text/definitions.ts';
import { isName, type Token } from '../../../tree/c-text/tokens.ts';
import { type Edit, type EditedFile, pairOf } from './edits.ts';
import { type BySide, type Evidence, SIDES, type Side } from './proof.ts';
import { type Row, shuffledRuns } from './shuffled-runs.ts';

export interface Runs {
  /** For each board, the names of its clocks in the order of their registration. */
  readonly registrations: readonly BySide<readonly string[]>[];
  hasRun(side: Side, tokens: readonly Token[]): boolean;
}

const textsOf = (tokens: Row): string[] => tokens.map(({ text }) => text);

/** Each row names a clock, itself or through what it points to, and those clocks were registered in another order. */
function onlyRegister(rows: readonly Row[], { definitions }: EditedFile, { registrations }: Runs): boolean {
  const data = new Map(definitions.after.filter(({ kind }) => kind === 'data').map((one) => [one.name, one.tokens]));
  const wordsIn = (row: Row): string[] =>
    [...row, ...row.flatMap(({ text }) => data.get(text) ?? [])].map(({ text }) => text.replace(/^"(.*)"$/, '$1'));
  return registrations.some(({ before, after }) => {
    const clocks = new Set(after);
    const named = rows.map((row) => wordsIn(row).filter((word) => clocks.has(word)));
    const all = new Set(named.flat());
    const orderIn = (names: readonly string[]): string => names.filter((name) => all.has(name)).join();
    return named.every(({ length }) => length > 0) && orderIn(before) !== orderIn(after);
  });
}

/** A call that makes a clock from its name, and not one that looks a clock up or uses it. */
function isRegistration(row: Row): boolean {
  const [call = ''] = callsIn(row);
  return (
    row.some(({ text }) => text.startsWith('"')) && /clk/.test(call) && !/_get|lookup|clkdev|enable|_set_/.test(call)
  );
}

/** Declarations and plain stores, none of which mentions what another sets. */
function areIndependent(rows: readonly Row[]): boolean {
  return rows.map(textsOf).every((texts, at) => {
    const target = texts.slice(0, texts.includes('=') ? texts.indexOf('=') : -1).at(-1);
    const isPlain =
      texts.at(-1) === ';' &&
      isName(texts[0]) &&
      !texts.some((text) => /^([([,:]|\+\+|--|.+=|return|goto|break|continue)$/.test(text)) &&
      texts.indexOf('=') === texts.lastIndexOf('=');
    return (
      isPlain && isName(target) && rows.every((row, other) => other === at || !textsOf(row).includes(target ?? ''))
    );
  });
}

function isReordered(edit: Edit, file: EditedFile, runs: Runs): boolean {
  const pair = pairOf(edit);
  const isHarmless = (rows: BySide<Row[]>): boolean => {
    if (edit.definition.kind === 'data') return onlyRegister(rows.after, file, runs);
    const haveRun = SIDES.every((side) => rows[side].every((row) => runs.hasRun(side, row)));
    return (
      haveRun &&
      (areIndependent(rows.after) || (rows.after.every(isRegistration) && onlyRegister(rows.after, file, runs)))
    );
  };
  return (pair && shuffledRuns(pair)?.every(isHarmless)) ?? false;
}

/** The function that a value of a `clk_ops` gives for rounding rates. */
function rounderIn(tokens: Row): string | undefined {
  return /^\. (?:round|determine)_rate = (\w+)(?: })?$/.exec(textsOf(tokens).join(' '))?.[1];
}

const rounderOf = (ops: Definition): string | undefined => piecesOf(ops).map(rounderIn).find(Boolean);

/** It is new, it ran, and it works nothing out: it hands its arguments to `target`, and the result back. */
function isWrapper(name: string | undefined, target: string | undefined, file: EditedFile, runs: Runs): boolean {
  const wrapper = file.definitions.after.find((one) => one.kind === 'function' && one.name === name);
  if (!wrapper || file.definitions.before.some((one) => one.name === name)) return false;
  const [, ...body] = piecesOf(wrapper);
  const isPlain = ({ text }: Token): boolean => isName(text) || /^([0(),;}=&*]|->)$/.test(text);
  const hasNoSums = (row: Row): boolean =>
    row.every((token, at) => isPlain(token) && !('&*'.includes(token.text) && /\w|\)/.test(row[at - 1]?.text ?? '')));
  return callsIn(body.flat()).join() === target && body.every((row) => hasNoSums(row) && runs.hasRun('after', row));
}

/** A `round_rate` that becomes a `determine_rate`, or the reverse. Every answer of both was compared. */
function wrapsRounding(edit: Edit, file: EditedFile, runs: Runs): boolean {
  const wrapperIn = (one: Edit): string | undefined => {
    const pair = rounderIn(one.tokens) ? pairOf(one) : undefined;
    const wrapper = pair && rounderOf(pair.after);
    return pair && isWrapper(wrapper, rounderOf(pair.before), file, runs) ? wrapper : undefined;
  };
  const { kind, name } = edit.definition;
  return kind === 'function' ? file.edits.some((one) => wrapperIn(one) === name) : wrapperIn(edit) !== undefined;
}

export function evidenceFromRuns(edit: Edit, file: EditedFile, runs: Runs): Evidence | undefined {
  if (isReordered(edit, file, runs)) return 'reordered';
  return wrapsRounding(edit, file, runs) ? 'ran' : undefined;
}
