import { appendFileSync, statSync } from 'node:fs';
import { isAbsolute, relative, resolve } from 'node:path';
import type { Outcome, RunEvent } from '../../../kunit/events.ts';
import { isBad, Tally } from '../../../kunit/ktap/tally.ts';
import { inert } from '../../io/inert.ts';
import { tell } from '../../io/streams.ts';
import { fileError } from '../../io/system-error.ts';
import type { Origins } from './origins.ts';
import type { Output } from './output.ts';
import { describeTotals, hasFailed, type Report, type Totals } from './report.ts';

/** GitHub shows no more errors than this for one step. */
const MAX_ANNOTATIONS = 10;
/** GitHub drops a step summary of more than 1 MiB. This leaves room for the words around the list. */
const MAX_SUMMARY_BYTES = 1_000_000;
/** Later failures are listed without their output. */
const MAX_DETAILED = 50;
/** About as many names as could fit. */
const MAX_PROBLEMS = 20_000;
const MAX_LINES = 20;
const MAX_COLUMNS = 200;

interface Problem extends Pick<Outcome, 'location'> {
  readonly title: string;
  readonly lines: readonly string[];
}

const shortened = (line: string): string => inert(line.length > MAX_COLUMNS ? `${line.slice(0, MAX_COLUMNS)}…` : line);

/** Kernel messages can bury a failed check, so the excerpt starts at the first one. */
function excerpt(log: readonly string[]): string[] {
  const firstCheck = log.findIndex((line) => line.includes(' FAILED at '));
  const start = log.length > MAX_LINES ? Math.max(firstCheck, 0) : 0;
  return [...log.slice(start, start + MAX_LINES).map(shortened), ...(log.length > start + MAX_LINES ? ['…'] : [])];
}

/** GitHub finds a file by its path from the top of the checkout. */
function inWorkspace(file: string): string {
  const path = relative(process.env.GITHUB_WORKSPACE ?? '.', resolve(file));
  return path.startsWith('..') || isAbsolute(path) ? file : path;
}

function annotation({ title, lines, location }: Problem, footer: readonly string[]): string {
  const property = (text: string): string => text.replace(/[%:,]/g, encodeURIComponent);
  const place = location ? `file=${property(inert(inWorkspace(location.file)))},line=${location.line},` : '';
  const message = [lines.join('\n') || title, ...footer].join('\n');
  return `::error ${place}title=${property(title)}::${message.replace(/[%\n]/g, encodeURIComponent)}\n`;
}

/** All of a user's text stands in a code block, whose fence is longer than any run of backticks in it. */
function codeBlock(lines: readonly string[]): string {
  const text = lines.join('\n');
  const longest = (text.match(/`+/g) ?? []).reduce((length, run) => Math.max(length, run.length), 2);
  const fence = '`'.repeat(longest + 1);
  return `${fence}text\n${text}\n${fence}\n`;
}

function add(problems: Problem[], title: string, log: readonly string[], location?: Outcome['location']): void {
  const lines = problems.length < MAX_DETAILED ? excerpt(log) : [];
  if (problems.length < MAX_PROBLEMS) problems.push({ title: shortened(title), lines, location });
}

const entry = ({ title, lines }: Problem): string[] => [title, ...lines.map((line) => `  ${line}`)];

/** As many of the problems as fit in `room` bytes. */
function summary(totals: Totals, origins: readonly string[], problems: readonly Problem[], room: number): string {
  let bytes = 0;
  const listed = problems.filter((problem) => {
    bytes += Buffer.byteLength(problem.lines.length > 0 ? codeBlock(entry(problem)) : problem.title) + 1;
    return bytes <= room;
  });
  const bare = listed.filter(({ lines }) => lines.length === 0).map(({ title }) => title);
  const unlisted = totals.failed + totals.crashed + totals.errors - listed.length;
  return [
    `### KUnit ${hasFailed(totals) ? 'failed' : 'passed'}\n`,
    `${describeTotals(totals)}\n`,
    ...(origins.length > 0 ? [codeBlock(origins)] : []),
    ...listed.filter(({ lines }) => lines.length > 0).map((problem) => codeBlock(entry(problem))),
    ...(bare.length > 0 ? [codeBlock(bare)] : []),
    ...(unlisted > 0 ? [`And ${unlisted} more.\n`] : []),
    '',
  ].join('\n');
}

/** Annotations for GitHub Actions, and a summary in the file that `GITHUB_STEP_SUMMARY` names. */
export class GithubReport implements Report {
  readonly #output: Output;
  readonly #tally = new Tally();
  readonly #groups: string[] = [];
  /** Kept apart so that they come first: they are mostly told last, and matter most. */
  readonly #errors: Problem[] = [];
  readonly #failures: Problem[] = [];

  constructor(output: Output) {
    this.#output = output;
  }

  accept(event: RunEvent): void {
    switch (event.type) {
      case 'group-start':
        this.#tally.open();
        this.#groups.push(event.name);
        break;
      case 'group-end':
        this.#groups.pop();
        if (this.#tally.close(event).countsItself) this.#addTest(event);
        break;
      case 'result':
        this.#tally.add(event);
        this.#addTest(event);
        break;
      case 'error':
        add(this.#errors, 'KUnit error', event.message.split('\n'));
    }
  }

  finish(totals: Totals, origins: Origins): void {
    const problems = [...this.#errors, ...this.#failures];
    const origin = origins.lines().map(inert);
    const unshown = totals.failed + totals.crashed + totals.errors - MAX_ANNOTATIONS;
    for (const [index, problem] of problems.slice(0, MAX_ANNOTATIONS).entries()) {
      const more = index === MAX_ANNOTATIONS - 1 && unshown > 0 ? [`And ${unshown} more: see the job's summary.`] : [];
      this.#output.write(annotation(problem, [...origin, ...more]));
    }
    const file = process.env.GITHUB_STEP_SUMMARY;
    if (!file) return;
    try {
      const room = MAX_SUMMARY_BYTES - (statSync(file, { throwIfNoEntry: false })?.size ?? 0);
      appendFileSync(file, summary(totals, origin, problems, room));
    } catch (error) {
      tell(fileError(error, 'write', file).message);
    }
  }

  #addTest({ name, status, log, location }: Outcome): void {
    if (isBad(status))
      add(this.#failures, `${[...this.#groups, name].filter(Boolean).join('.')} ${status}`, log, location);
  }
}
