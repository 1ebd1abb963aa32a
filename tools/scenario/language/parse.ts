import { InputError } from '../../../framework/input/input-error.ts';
import { CHECK_READERS, eventsCheckOf } from './checks.ts';
import { oneOf } from './forms.ts';
import { readCaseHead, splitRemark } from './layout.ts';
import { LIMITS } from './limits.ts';
import { Line, quote } from './line.ts';
import { readCall, readClock, readResult } from './parse-step.ts';
import { Scope } from './scope.ts';
import { readSetup, SETUP_WORDS, setupOf, startOf } from './setup.ts';
import { keywordOf, STEPS, type Verb } from './steps.ts';
import type { Check, ExpectCheck, Scenario, ScenarioCase, SetupLine, Step, Written } from './syntax.ts';

type Draft<T> = { -readonly [Key in keyof T]: T[Key] };
type DraftStep = Draft<Step> & { checks?: Check[] };
type DraftCase = Draft<Omit<ScenarioCase, 'steps' | 'setup'>> & { setup?: SetupLine[]; steps: DraftStep[] };

const CHECK_WORDS = Object.keys(CHECK_READERS) as Check['kind'][];
const STEP_WORDS = (Object.keys(STEPS) as Verb[]).filter((verb) => verb !== 'start' && keywordOf(verb) === verb);
const KEYWORD = oneOf('step', ['case', 'clock', ...CHECK_WORDS, ...STEP_WORDS, ...SETUP_WORDS]);

const isOneOf = <Word extends string>(words: readonly Word[], word: string): word is Word =>
  words.includes(word as Word);

/** On a board these words have forms of their own. */
function verbOnBoard(verb: Step['verb'], { words }: Line): Step['verb'] {
  if (verb === 'poke') return 'poke_address';
  return verb === 'of_clk_get' && /^\d/.test(words[2] ?? '0') ? 'of_clk_get_from_provider' : verb;
}

function indentOf(text: string): number {
  return text.length - text.trimStart().length;
}

class Parser {
  readonly #file: string;
  readonly #cases: DraftCase[] = [];
  readonly #caseLines = new Map<string, number>();
  readonly #onBoard: boolean;
  readonly #setup: SetupLine[] = [];
  /** A board's names are known only once it has booted. */
  #scope: Scope | undefined;
  /** Comment lines that wait for the line below them, still indented. */
  #comments: string[] = [];

  constructor(file: string, onBoard: boolean) {
    this.#onBoard = onBoard;
    this.#file = file;
  }

  readLine(text: string, number: number): void {
    if (text.length > LIMITS.lineLength) {
      const reason = `this line is longer than the limit of ${LIMITS.lineLength} characters`;
      throw new InputError(reason, { file: this.#file, line: number, column: 1 });
    }
    // A devicetree's `#clock-cells` starts no comment.
    const { code, remark } = /^\s*dts\s/.test(text) ? { code: text } : splitRemark(text);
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
    const file = this.#setup.length > 0 ? { setup: this.#setup } : {};
    const lost = this.#onBoard && this.#cases.find((one) => !startOf(setupOf(file, one)));
    if (lost) {
      const reason = `the case ${quote(lost.name)} has no board; give it a line "board NAME", or a file of its own`;
      throw new InputError(reason, { file: this.#file, line: lost.line });
    }
    return { ...file, cases: this.#cases, ...(count > 0 && { endComments: this.#takeComments(count) }) };
  }

  #readStatement(code: string, number: number): Draft<Written> {
    const line: Line = new Line(code, this.#file, number);
    const keyword = line.read(0, 'a step', KEYWORD.read);
    if (keyword === 'case') return this.#readCase(line, indentOf(code));
    const open = this.#cases.at(-1);
    if (isOneOf(SETUP_WORDS, keyword)) return this.#readSetup(line, keyword, open);
    if (!open) line.fail(0, `${keyword} is outside any case; start with a line "case NAME"`);
    if (isOneOf(CHECK_WORDS, keyword)) return this.#readCheck(line, keyword, open.steps);
    const step = this.#readStep(line, code, keyword);
    open.steps.push(step);
    return step;
  }

  #needBoard(line: Line): void {
    if (!this.#onBoard) line.fail(0, `${line.words[0]} needs a board, and the file has no line "board NAME"`);
  }

  #readSetup(line: Line, kind: SetupLine['kind'], open: DraftCase | undefined): Draft<Written> {
    const setup = { ...readSetup(line, kind), line: line.number };
    this.#needBoard(line);
    if (open?.steps.length) line.fail(0, `${kind} says how the board starts, so it must come before the case's steps`);
    if (kind === 'dts' && !(open ? open.setup : this.#setup)?.some((earlier) => earlier.kind === 'board'))
      line.fail(0, 'dts needs a line "board NAME" above it');
    if (open) open.setup ??= [];
    (open?.setup ?? this.#setup).push(setup);
    return setup;
  }

  #readCase(line: Line, indent: number): DraftCase {
    this.#closeCase(indent);
    const draft: DraftCase = { ...readCaseHead(line, this.#caseLines), steps: [], line: line.number };
    this.#cases.push(draft);
    this.#scope = this.#onBoard ? undefined : new Scope();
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

  #readStep(whole: Line, code: string, keyword: Step['verb']): DraftStep {
    // A name may start with ">", so "parents=>" is no arrow.
    const arrow = this.#onBoard ? code.indexOf('=>') : code.search(/(?<!\s(?:parents|hws|clock-output-names))=>/);
    const call = arrow < 0 ? code : code.slice(0, arrow);
    const line: Line = arrow < 0 ? whole : new Line(call, this.#file, whole.number);
    const verb = this.#onBoard ? verbOnBoard(keyword, line) : keyword;
    const step = this.#readCall(line, verb) as DraftStep;
    step.spelling = call.trim();
    if (arrow < 0) return step;
    return Object.assign(step, readResult(new Line(code, this.#file, whole.number, arrow + 2), verb, this.#onBoard));
  }

  #readCall(line: Line, verb: Step['verb']): Step {
    const scope = this.#scope;
    if (verb === 'clock')
      return scope
        ? readClock(line, scope)
        : line.fail(0, "a board's clocks come from its drivers, so none can be added");
    const { needs } = STEPS[verb];
    if (needs === 'a board') this.#needBoard(line);
    if (needs === 'no board' && this.#onBoard)
      line.fail(0, `a board's clocks, nodes and devices come from its boot, so ${verb} cannot be used on one`);
    return readCall(line, verb, scope);
  }

  #readCheck(line: Line, kind: Check['kind'], steps: DraftStep[]): Draft<Written> {
    if (kind !== 'expect' && kind !== 'events') this.#needBoard(line);
    if (this.#onBoard && steps.length === 0) steps.push({ verb: 'start', args: [], line: line.number });
    const step = steps.at(-1);
    if (!step || (step.verb === 'start' && kind !== 'expect')) line.fail(0, `${kind} needs a step above it`);
    const earlier = kind === 'events' && !this.#onBoard && eventsCheckOf(step);
    if (earlier) line.fail(0, `the step above has its events already, on line ${earlier.line}`);
    if (kind === 'expect') line.read(1, "a clock's name", (word) => this.#scope?.checkClock(word));
    const check: Draft<Check> = CHECK_READERS[kind](line, this.#onBoard);
    check.line = line.number;
    if (check.kind === 'expect' && this.#scope) checkFields(line, check, this.#scope);
    if (step.checks) step.checks.push(check);
    else step.checks = [check];
    return check;
  }
}

function checkFields(line: Line, { clock, fields }: ExpectCheck, scope: Scope): void {
  for (const [at, { field, comparison, value }] of fields.entries()) {
    if (field === 'reg' && !scope.hasRegister(clock)) line.fail(2 + at, `${quote(clock)} has no register`);
    // A name that is misspelt would differ from any parent.
    if (field === 'parent' && comparison === '!=' && value !== 'none')
      line.read(2 + at, field, () => scope.checkClock(String(value)));
  }
}

/** The number of a scenario's first `board` line. One that has any acts on real drivers, and is not for the model. */
export function namesBoard(text: string): number | undefined {
  const at = text.search(/^[ \t]*board[ \t]+[^\s#]/m);
  return at < 0 ? undefined : text.slice(0, at).split('\n').length;
}

/** Throws an `InputError` with the line and column of the first fault. */
export function parseScenario(file: string, text: string): Scenario {
  const parser = new Parser(file, namesBoard(text) !== undefined);
  let number = 0;
  for (const line of text.split('\n')) parser.readLine(line, ++number);
  return parser.finish();
}

/** For a command that has no kernel to boot a board on. */
export function parseWithoutBoard(file: string, text: string): Scenario {
  const line = namesBoard(text);
  if (line === undefined) return parseScenario(file, text);
  throw new InputError(
    "it names a board, so only that board's real drivers can run it: use run, record, explain, tree or fuzz with --kernel TREE",
    { file, line, column: 1 },
  );
}
