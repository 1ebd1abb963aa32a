import { printEvent } from '../../../scenario/language/events.ts';
import { RATE } from '../../../scenario/language/forms.ts';
import type { Value, Written } from '../../../scenario/language/syntax.ts';
import { hex } from '../agent/places.ts';
import { fieldNamed } from './fields.ts';
import { BOARD_PARAMETERS, BOARD_STEPS, parameterAt } from './steps.ts';
import type { BoardCase, BoardScenario, BoardStep, Check, FieldCheck, SetupLine } from './syntax.ts';

/** A step without its result. */
export function printBoardStep({ verb, args, spelling }: Pick<BoardStep, 'verb' | 'args' | 'spelling'>): string {
  if (verb === 'start') return 'the start';
  const words = args.map((value, at) => BOARD_PARAMETERS[parameterAt(verb, at) ?? '']?.print(value));
  return spelling ?? [verb, ...words].join(' ');
}

export function printBoardResult({ verb }: Pick<BoardStep, 'verb'>, result: Value): string {
  return typeof result === 'string' || verb === 'start'
    ? String(result)
    : (BOARD_STEPS[verb].result?.print(result) ?? '');
}

export const printField = ({ field, comparison, value }: FieldCheck): string =>
  `${field}${comparison}${typeof value === 'string' ? value : fieldNamed(field).form.print(value)}`;

/** What follows a check's subject. */
export function printCheckValue(check: Check): string {
  const list = (words: readonly string[]): string => words.join(' ') || 'none';
  if (check.kind === 'expect') return list(check.fields.map(printField));
  if (check.kind === 'writes') return list(check.list.map(({ address, value }) => `${hex(address)}=${hex(value)}`));
  if (check.kind === 'writes_to') return list(check.list.map(hex));
  return list(check.kind === 'events' ? check.list.map((event) => printEvent(event)) : check.list);
}

export function printCheck(check: Check): string {
  const subject = check.kind === 'expect' ? [check.clock] : check.kind === 'writes_to' ? [hex(check.address)] : [];
  return [check.kind, ...subject, printCheckValue(check)].join(' ');
}

function printSetup(line: SetupLine): string {
  if (line.kind === 'stand_in') return `stand_in ${line.clock} ${RATE.print(line.rate)}`;
  if (line.kind !== 'register') return 'name' in line ? `${line.kind} ${line.name}` : line.kind;
  return `register ${hex(line.address)}${line.last === undefined ? '' : `..${hex(line.last)}`} ${hex(line.value)}`;
}

function linesFor(depth: number, code: string, { comments = [], remark }: Written): string[] {
  return [...comments, remark ? `${code} ${remark}` : code].map((text) => text && '  '.repeat(depth) + text);
}

function stepLines(step: BoardStep): string[] {
  const checks = step.checks.flatMap((check) => linesFor(step.verb === 'start' ? 1 : 2, printCheck(check), check));
  if (step.verb === 'start') return checks;
  const result = step.result === undefined ? '' : ` => ${printBoardResult(step, step.result)}`;
  return [...linesFor(1, printBoardStep(step) + result, step), ...checks];
}

function caseLines(one: BoardCase): string[] {
  return [
    ...linesFor(0, `case ${one.name}${one.xfail ? ` xfail ${one.xfail}` : ''}`, one),
    ...one.setup.flatMap((line) => linesFor(1, printSetup(line), line)),
    ...one.steps.flatMap(stepLines),
  ];
}

export function printBoardScenario({ setup, cases, endComments = [] }: BoardScenario): string {
  const parts = [setup.flatMap((line) => linesFor(0, printSetup(line), line)), ...cases.map(caseLines), endComments];
  return parts.flatMap((lines) => (lines.length > 0 ? [`${lines.join('\n')}\n`] : [])).join('\n');
}
