import { printEvent } from '../../../scenario/language/events.ts';
import { RATE } from '../../../scenario/language/forms.ts';
import { printCaseHead, printComments, printLine } from '../../../scenario/language/layout.ts';
import { printHex } from '../../../scenario/language/numbers.ts';
import type { Value } from '../../../scenario/language/syntax.ts';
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
  if (check.kind === 'writes')
    return list(check.list.map(({ address, value }) => `${printHex(address)}=${printHex(value)}`));
  if (check.kind === 'waits')
    return list(check.list.map(({ address, bits }) => `${printHex(address)}:${printHex(bits)}`));
  if (check.kind === 'writes_to') return list(check.list.map(printHex));
  return list(check.kind === 'events' ? check.list.map((event) => printEvent(event)) : check.list);
}

export function printCheck(check: Check): string {
  const subject = check.kind === 'expect' ? [check.clock] : check.kind === 'writes_to' ? [printHex(check.address)] : [];
  return [check.kind, ...subject, printCheckValue(check)].join(' ');
}

function printSetup(line: SetupLine): string {
  if (line.kind === 'stand_in') return `stand_in ${line.clock} ${RATE.print(line.rate)}`;
  if (line.kind !== 'register') return 'name' in line ? `${line.kind} ${line.name}` : line.kind;
  return `register ${printHex(line.address)}${line.last === undefined ? '' : `..${printHex(line.last)}`} ${printHex(line.value)}`;
}

function printSetupLines(depth: number, setup: readonly SetupLine[]): string {
  return setup.map((line) => printLine(depth, printSetup(line), line)).join('');
}

function printCheckedStep(step: BoardStep): string {
  const checks = step.checks
    .map((check) => printLine(step.verb === 'start' ? 1 : 2, printCheck(check), check))
    .join('');
  if (step.verb === 'start') return checks;
  const result = step.result === undefined ? '' : ` => ${printBoardResult(step, step.result)}`;
  return printLine(1, printBoardStep(step) + result, step) + checks;
}

function printCase(one: BoardCase): string {
  return printCaseHead(one) + printSetupLines(1, one.setup) + one.steps.map(printCheckedStep).join('');
}

export function printBoardScenario({ setup, cases, endComments }: BoardScenario): string {
  return [printSetupLines(0, setup), ...cases.map(printCase), printComments(0, endComments)].filter(Boolean).join('\n');
}
