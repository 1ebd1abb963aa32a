/** Reads a scenario that names a board. docs/real-drivers.md describes the lines. */

import { InputError } from '../../../../framework/input/input-error.ts';
import { oneOf, RATE, REGISTER } from '../../../scenario/language/forms.ts';
import { readCaseHead, splitRemark } from '../../../scenario/language/layout.ts';
import { Line, Misread, quote } from '../../../scenario/language/line.ts';
import { namesBoard } from '../../../scenario/language/names-board.ts';
import type { Argument, Written } from '../../../scenario/language/syntax.ts';
import { CHECK_READERS } from './parse-check.ts';
import { BOARD_PARAMETERS, BOARD_STEPS, type BoardVerb, parameterAt, WORD_ADDRESS } from './steps.ts';
import type { BoardCase, BoardScenario, BoardStep, Check, SetupLine } from './syntax.ts';

type DraftStep = Omit<BoardStep, 'checks'> & { readonly checks: Check[] };
type DraftCase = Omit<BoardCase, 'setup' | 'steps'> & { readonly setup: SetupLine[]; readonly steps: DraftStep[] };

const SETUP_WORDS = ['board', 'bare', 'register', 'registers', 'hardware', 'like', 'unassigned', 'stand_in'] as const;
const KEYWORD = oneOf('step', ['case', ...SETUP_WORDS, ...Object.keys(CHECK_READERS), ...Object.keys(BOARD_STEPS)]);

function readRegisters(word: string): { address: number; last?: number } {
  const [address = 0, last] = word.split('..', 2).map(WORD_ADDRESS.read);
  if ((last ?? address) < address) throw new Misread('the last address lies before the first');
  return last === undefined ? { address } : { address, last };
}

function readSetup(line: Line, kind: SetupLine['kind']): SetupLine {
  if (kind === 'bare' || kind === 'unassigned') {
    line.end(1, kind);
    return { kind };
  }
  if (kind === 'stand_in') {
    line.end(3, 'stand_in CLOCK RATE');
    return { kind, clock: line.read(1, 'CLOCK', String), rate: line.read(2, 'RATE', RATE.read) };
  }
  if (kind !== 'register')
    return { kind, name: line.read(1, kind === 'board' ? 'NAME' : 'FILE', () => line.textFrom(1)) };
  line.end(3, 'register ADDRESS[..LAST] VALUE');
  return { kind, ...line.read(1, 'ADDRESS', readRegisters), value: line.read(2, 'VALUE', REGISTER.read) };
}

function readStep(code: string, file: string, number: number, verb: BoardVerb): DraftStep {
  const arrow = code.indexOf('=>');
  const call = arrow < 0 ? code : code.slice(0, arrow);
  const line: Line = new Line(call, file, number);
  const { parameters, result: form } = BOARD_STEPS[verb];
  const usage = [verb, ...parameters].join(' ');
  const args = line.words.slice(1).map((_, at): Argument => {
    const parameter = parameterAt(verb, at);
    if (!parameter) line.end(at + 1, `${usage} [=> RESULT]`);
    return line.read(at + 1, parameter ?? '', BOARD_PARAMETERS[parameter ?? '']?.read ?? String);
  });
  const missing = parameters[args.length];
  if (missing && !missing.startsWith('[')) line.fail(args.length + 1, `${missing} is missing; the form is: ${usage}`);
  if (verb === 'op' && (args[1] === 'set_parent') !== (args.length === 3))
    line.fail(3, "set_parent takes an input's number, and no other op does");
  if (arrow < 0) return { verb, args, spelling: call.trim(), checks: [] };

  const after = new Line(code, file, number, arrow + 2);
  after.end(1, 'STEP => RESULT');
  const result = after.read(0, 'a result after "=>"', (word) => {
    if (word === 'oops' || (!form && word === 'none')) return word;
    if (!form) throw new Misread(`${verb} returns nothing, so only "oops" can follow`);
    return form.read(word);
  });
  return { verb, args, spelling: call.trim(), result, checks: [] };
}

/** Throws an `InputError` with the line and column of the first fault. */
export function readBoardScenario(file: string, text: string): BoardScenario {
  if (namesBoard(text) === undefined)
    throw new InputError('it has no line "board NAME", so it is for the model; leave out --kernel', { file });
  const [setup, cases]: [SetupLine[], DraftCase[]] = [[], []];
  const caseLines = new Map<string, number>();
  const comments: string[] = [];

  function readLine(code: string, written: Written & { line: number }): void {
    const line: Line = new Line(code, file, written.line);
    if (line.words[0] === 'clock') line.fail(0, "a board's clocks come from its drivers, so none can be added");
    const keyword = line.read(0, 'a step', KEYWORD.read);
    const open = cases.at(-1);
    const setupWord = SETUP_WORDS.find((word) => word === keyword);
    if (keyword === 'case') cases.push({ ...readCaseHead(line, caseLines), setup: [], steps: [], ...written });
    else if (setupWord) {
      if (open?.steps.length)
        line.fail(0, `${keyword} says how the board starts, so it must come before the case's steps`);
      (open?.setup ?? setup).push({ ...readSetup(line, setupWord), ...written });
    } else if (!open) line.fail(0, `${keyword} is outside any case; start with a line "case NAME"`);
    else if (keyword in BOARD_STEPS)
      open.steps.push({ ...readStep(code, file, written.line, keyword as BoardVerb), ...written });
    else {
      if (open.steps.length === 0) open.steps.push({ verb: 'start', args: [], line: written.line, checks: [] });
      if (keyword !== 'expect' && open.steps.at(-1)?.verb === 'start') line.fail(0, `${keyword} needs a step above it`);
      open.steps.at(-1)?.checks.push({ ...CHECK_READERS[keyword as Check['kind']](line), ...written });
    }
  }

  for (const [index, whole] of text.split('\n').entries()) {
    const { code, remark } = splitRemark(whole);
    if (code.trim() !== '') {
      const above = comments.splice(0);
      readLine(code, { line: index + 1, ...(remark && { remark }), ...(above.length > 0 && { comments: above }) });
    } else if (remark || comments.at(-1)) comments.push(remark ?? '');
  }
  const lost = cases.find((one) => ![...setup, ...one.setup].some(({ kind }) => kind === 'board'));
  if (lost)
    throw new InputError(
      `the case ${quote(lost.name)} has no board; give it a line "board NAME", or a file of its own`,
      { file, line: lost.line },
    );
  if (comments.at(-1) === '') comments.pop();
  return { setup, cases, ...(comments.length > 0 && { endComments: comments }) };
}
