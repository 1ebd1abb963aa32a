import { inspect } from 'node:util';
import { type FinalResults, Parser, type Result } from 'tap-parser';
import { stringify } from 'yaml';
import type { SourceLocation } from '../../../kunit/events.ts';
import { hexEscape } from '../../../kunit/ktap/escape.ts';
import { checkNesting } from './limits.ts';
import type { LogFormat } from './log-reader.ts';
import type { LogState } from './log-state.ts';
import { newVerdict, type Verdict } from './verdict.ts';

interface Level {
  readonly parser: Parser;
  /** A subtest with no results of its own is a plain test, so a group starts only with its first. */
  isAnnounced: boolean;
  seen: number;
}

/** node:test gives `location: FILE:LINE:COLUMN`, tape the same under `at`, and node-tap an object. */
function locationIn(diagnostics: Record<string, unknown> | null): SourceLocation | undefined {
  const at = diagnostics?.location ?? diagnostics?.at;
  const { fileName, file = fileName, lineNumber, line = lineNumber } = Object(at) as Record<string, unknown>;
  if (typeof file === 'string' && typeof line === 'number') return { file, line };
  const match = typeof at === 'string' ? /(?:^|\()(?:file:\/\/)?([^(]+):(\d+):\d+\)?$/.exec(at) : null;
  return match ? { file: match[1] as string, line: Number(match[2]) } : undefined;
}

function describe(diagnostics: unknown): string {
  try {
    return stringify(diagnostics);
  } catch {
    // node-tap's YAML has tags for symbols and functions, which plain YAML cannot write.
    return inspect(diagnostics);
  }
}

function toVerdict({ ok, name, skip, todo, diag, time }: Result, number: number): Verdict {
  const words = (directive: boolean | string): string => (typeof directive === 'string' ? directive : '');
  const reason = skip ? words(skip) : todo && !ok ? `TODO ${words(todo)}`.trim() : undefined;
  const verdict = newVerdict(
    name || `(test ${number})`,
    reason !== undefined ? 'skipped' : ok ? 'passed' : 'failed',
    reason,
  );
  verdict.durationMs = time ?? undefined;
  if (verdict.status === 'failed' && diag) {
    verdict.log = describe(diag).trimEnd().split('\n');
    verdict.location = locationIn(diag);
  }
  return verdict;
}

/** Ordinary TAP, through tap-parser. */
export class TapLog implements LogFormat {
  readonly #log: LogState;
  readonly #file: string;
  readonly #echo: ((line: string) => void) | undefined;
  readonly #levels: Level[] = [];
  #root: Parser | undefined;
  /** Outside the kernel, the comments that explain a failure follow it. */
  #failure: Verdict | undefined;

  constructor(log: LogState, file: string, echo?: (line: string) => void) {
    this.#log = log;
    this.#file = file;
    this.#echo = echo;
  }

  read(line: string): void {
    this.#echo?.(line);
    if (/^TAP version \d+$/.test(line) && this.#root && (this.#root.pointsSeen.size > 0 || this.#root.planEnd >= 0))
      this.end();
    this.#root ??= this.#watch(new Parser());
    // tap-parser would wait for ever for the end of a line that holds one of these.
    this.#root.write(`${line.replace(/[\u2028\u2029]/g, hexEscape)}\n`);
  }

  end(): void {
    (this.#root ?? this.#watch(new Parser())).end();
    this.#root = undefined;
    this.#closeBelow(0);
    this.#levels.length = 0;
  }

  #watch(parser: Parser): Parser {
    checkNesting(parser.level);
    this.#closeBelow(parser.level - 1);
    const level: Level = { parser, isAnnounced: parser.level === 0, seen: 0 };
    this.#levels.push(level);
    parser.on('child', (child: Parser) => this.#watch(child));
    parser.on('assert', (result: Result) => this.#verdict(parser.level, toVerdict(result, ++level.seen)));
    parser.on('complete', (results: FinalResults) => this.#complete(level, results));
    parser.on('comment', (comment: string) => {
      if (!/^\s*# (?:Subtest|test count\()/.test(comment)) this.#log.addOutput(comment.trimEnd());
    });
    parser.on('extra', (text: string) => {
      if (/^\s*not ok\b/.test(text)) this.#error(`a failure stands outside any plan: ${text.trim()}`);
      else for (const line of text.trimEnd().split('\n')) this.#log.addOutput(line);
    });
    return parser;
  }

  #verdict(level: number, verdict: Verdict): void {
    this.#closeBelow(level + 1);
    const [subtest] = this.#levels.splice(level + 1);
    this.#announce();
    if (subtest?.isAnnounced) verdict.type = 'group-end';
    this.#log.withOutput(verdict);
    if (verdict.status === 'failed') this.#failure = verdict;
    else this.#log.emit(verdict);
  }

  #releaseFailure(): void {
    const failure = this.#failure;
    this.#failure = undefined;
    if (!failure) return;
    failure.log = failure.log.concat(this.#log.withOutput(newVerdict('', 'failed')).log);
    this.#log.emit(failure);
  }

  #complete(level: Level, { count, plan, bailout, failures }: FinalResults): void {
    const { parser } = level;
    this.#closeBelow(parser.level);
    const planned = parser.planStart < 0 ? 0 : parser.planEnd - parser.planStart + 1;
    for (const missing of this.#log.missingTests(level.seen, planned)) {
      this.#announce();
      this.#log.emit(missing);
    }
    const problems = new Set(failures.flatMap(({ tapError }) => tapError ?? []));
    if (count < planned) problems.delete('incorrect number of tests');
    for (const problem of problems) this.#error(`the TAP is malformed: ${problem}`);
    if (parser.level > 0) return;
    if (bailout) this.#error(`the tests bailed out${bailout === true ? '' : `: ${bailout.trim()}`}`);
    else if (parser.syntheticPlan) this.#error('no TAP results were found. Did any tests run?');
    else if (plan.skipAll && /^skip/i.test(plan.comment)) {
      const reason = plan.comment.replace(/^\S+\s*/, '');
      this.#log.emit(newVerdict('(all tests)', 'skipped', reason));
    }
  }

  /** Ends, as crashed, the subtests deeper than `level`, whose verdicts never came. */
  #closeBelow(level: number): void {
    this.#releaseFailure();
    while (this.#levels.length > level + 1) {
      const { parser, isAnnounced } = this.#levels.pop() as Level;
      const parent = this.#levels.at(-1);
      if (parent) parent.seen++;
      this.#announce();
      const verdict = newVerdict(parser.name || '(unfinished test)', 'crashed');
      if (isAnnounced) verdict.type = 'group-end';
      this.#log.emit(this.#log.withOutput(verdict));
    }
  }

  #announce(): void {
    for (const level of this.#levels) {
      if (!level.isAnnounced) this.#log.emit({ type: 'group-start', name: level.parser.name });
      level.isAnnounced = true;
    }
  }

  #error(message: string): void {
    this.#log.emit({ type: 'error', message: `${this.#file}: ${message}` });
  }
}
