import { InputError } from '../../../framework/input/input-error.ts';
import { readEvent } from './events.ts';
import { readFieldCheck } from './fields.ts';
import { oneOf } from './forms.ts';
import { readCaseHead, splitRemark } from './layout.ts';
import { LIMITS } from './limits.ts';
import { Line, quote } from './line.ts';
import { namesBoard } from './names-board.ts';
import { type BareStep, readCall, readClock, readResult } from './parse-step.ts';
import { remembering } from './remembering.ts';
import { Scope } from './scope.ts';
import { STEPS, type Verb } from './steps.ts';
import type { ExpectCheck, Scenario, ScenarioCase, Step, Written } from './syntax.ts';

type Draft<T> = { -readonly [Key in keyof T]: T[Key] };
type DraftStep = Draft<BareStep> & { expects?: ExpectCheck[] };
type DraftCase = Draft<Omit<ScenarioCase, 'steps'>> & { steps: DraftStep[] };

const KEYWORD = oneOf('step', ['case', 'clock', 'events', 'expect', ...(Object.keys(STEPS) as Verb[])]);

const readKnownEvent = remembering(readEvent);
const readKnownField = remembering(readFieldCheck);

function indentOf(text: string): number {
  return text.length - text.trimStart().length;
}

class Parser {
  readonly #file: string;
  readonly #cases: DraftCase[] = [];
  readonly #caseLines = new Map<string, number>();
  #scope = new Scope();
  /** Comment lines that wait for the line below them, still indented. */
  #comments: string[] = [];

  constructor(file: string) {
    this.#file = file;
  }

  readLine(text: string, number: number): void {
    if (text.length > LIMITS.lineLength) {
      const reason = `this line is longer than the limit of ${LIMITS.lineLength} characters`;
      throw new InputError(reason, { file: this.#file, line: number, column: 1 });
    }
    const { code, remark } = splitRemark(text);
    if (code.trim() === '') {
      if (remark || this.#comments.at(-1)) this.#comments.push(text.trimEnd());
      return;
    }
    const node = this.#readStatement(code, number);
    if (remark) node.remark = remark;
    if (this.#comments.length > 0) node.comments = this.#takeComments(this.#comments.length);
  }

  finish(): Scenario {
    this.#closeCase(0);
    if (this.#comments.at(-1) === '') this.#comments.pop();
    const count = this.#comments.length;
    return { cases: this.#cases, ...(count > 0 && { endComments: this.#takeComments(count) }) };
  }

  #readStatement(code: string, number: number): Draft<Written> {
    const line: Line = new Line(code, this.#file, number);
    const keyword = line.read(0, 'a step', KEYWORD.read);
    if (keyword === 'case') return this.#readCase(line, indentOf(code));
    const steps = this.#cases.at(-1)?.steps;
    if (!steps) line.fail(0, `${keyword} is outside any case; start with a line "case NAME"`);
    if (keyword === 'events' || keyword === 'expect') {
      const step = steps.at(-1);
      if (!step) line.fail(0, `${keyword} needs a step above it`);
      return keyword === 'events' ? this.#readEvents(line, step) : this.#readExpect(line, step);
    }
    const step = this.#readStep(line, code, keyword);
    steps.push(step);
    return step;
  }

  #readCase(line: Line, indent: number): DraftCase {
    this.#closeCase(indent);
    const draft: DraftCase = { ...readCaseHead(line, this.#caseLines), steps: [], line: line.number };
    this.#cases.push(draft);
    this.#scope = new Scope();
    return draft;
  }

  /** Comments that are indented below a case stay with it, rather than pass to the next. */
  #closeCase(indent: number): void {
    const open = this.#cases.at(-1);
    if (!open) return;
    const outside = this.#comments.findIndex((comment) => comment !== '' && indentOf(comment) <= indent);
    const inside = this.#takeComments(outside < 0 ? this.#comments.length : outside);
    if (inside.at(-1) === '') inside.pop();
    if (inside.length > 0) open.endComments = inside;
  }

  #takeComments(count: number): string[] {
    return this.#comments.splice(0, count).map((comment) => comment.trim());
  }

  #readStep(whole: Line, code: string, verb: Step['verb']): DraftStep {
    // A name may start with ">", so "parents=>" is no arrow.
    const arrow = code.search(/(?<!\s(?:parents|hws|clock-output-names))=>/);
    const call = arrow < 0 ? code : code.slice(0, arrow);
    const line = arrow < 0 ? whole : new Line(call, this.#file, whole.number);
    const step: DraftStep = verb === 'clock' ? readClock(line, this.#scope) : readCall(line, verb, this.#scope);
    step.spelling = call.trim();
    if (arrow >= 0) step.result = readResult(new Line(code, this.#file, whole.number, arrow + 2), verb);
    return step;
  }

  #readEvents(line: Line, step: DraftStep): Draft<Written> {
    if (step.events) line.fail(0, `the step above has its events already, on line ${step.events.line}`);
    const none = line.words[1] === 'none';
    if (none) line.end(2, 'events none');
    step.events = { list: none ? [] : line.readRest(1, 'events, or "none"', readKnownEvent), line: line.number };
    return step.events;
  }

  #readExpect(line: Line, step: DraftStep): Draft<Written> {
    const clock = line.read(1, "a clock's name", (word) => {
      this.#scope.checkClock(word);
      return word;
    });
    const fields = line.readRest(2, 'FIELD=VALUE', readKnownField);
    const reg = this.#scope.hasRegister(clock) ? -1 : fields.findIndex(({ field }) => field === 'reg');
    if (reg >= 0) line.fail(2 + reg, `${quote(clock)} has no register`);
    const check = { clock, fields, line: line.number };
    if (step.expects) step.expects.push(check);
    else step.expects = [check];
    return check;
  }
}

/** Throws an `InputError` with the line and column of the first fault. */
export function parseScenario(file: string, text: string): Scenario {
  const board = namesBoard(text);
  if (board !== undefined)
    throw new InputError(
      "it names a board, so only that board's real drivers can run it: use run, record, explain or tree with --kernel TREE",
      { file, line: board, column: 1 },
    );
  const parser = new Parser(file);
  let number = 0;
  for (const line of text.split('\n')) parser.readLine(line, ++number);
  return parser.finish();
}
