import { appendFileSync } from 'node:fs';
import { isAbsolute, relative, resolve } from 'node:path';
import type { Outcome, RunEvent } from '../../../kunit/events.ts';
import { isBad, Tally } from '../../../kunit/ktap/tally.ts';
import { inert } from '../../io/inert.ts';
import { tell } from '../../io/streams.ts';
import { fileError } from '../../io/system-error.ts';
import type { Output } from './output.ts';
import { describeTotals, hasFailed, type Report, type Totals } from './report.ts';

// GitHub shows at most 50 annotations a job, and drops a step summary of more than 1 MiB.
const MAX_PROBLEMS = 50;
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

function annotation({ title, lines, location }: Problem): string {
  const property = (text: string): string => text.replace(/[%:,]/g, encodeURIComponent);
  const place = location ? `file=${property(inert(inWorkspace(location.file)))},line=${location.line},` : '';
  return `::error ${place}title=${property(title)}::${(lines.join('\n') || title).replace(/[%\n]/g, encodeURIComponent)}\n`;
}

/** All of a user's text stands in a code block, whose fence is longer than any run of backticks in it. */
function codeBlock(lines: readonly string[]): string {
  const text = lines.join('\n');
  const longest = (text.match(/`+/g) ?? []).reduce((length, run) => Math.max(length, run.length), 2);
  const fence = '`'.repeat(longest + 1);
  return `${fence}text\n${text}\n${fence}\n`;
}

/** Annotations for GitHub Actions, and a summary in the file that `GITHUB_STEP_SUMMARY` names. */
export class GithubReport implements Report {
  readonly #output: Output;
  readonly #tally = new Tally();
  readonly #groups: string[] = [];
  readonly #problems: Problem[] = [];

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
        this.#add('KUnit error', event.message.split('\n'));
    }
  }

  finish(totals: Totals): void {
    for (const problem of this.#problems) this.#output.write(annotation(problem));
    const file = process.env.GITHUB_STEP_SUMMARY;
    try {
      if (file) appendFileSync(file, this.#summary(totals));
    } catch (error) {
      tell(fileError(error, 'write', file ?? '').message);
    }
  }

  #addTest({ name, status, log, location }: Outcome): void {
    if (isBad(status)) this.#add(`${[...this.#groups, name].filter(Boolean).join('.')} ${status}`, log, location);
  }

  #add(title: string, log: readonly string[], location?: Outcome['location']): void {
    if (this.#problems.length < MAX_PROBLEMS)
      this.#problems.push({ title: shortened(title), lines: excerpt(log), location });
  }

  #summary(totals: Totals): string {
    const unlisted = totals.failed + totals.crashed + totals.errors - this.#problems.length;
    return [
      `### KUnit ${hasFailed(totals) ? 'failed' : 'passed'}\n`,
      `${describeTotals(totals)}\n`,
      ...this.#problems.map(({ title, lines }) => codeBlock([title, ...lines.map((line) => `  ${line}`)])),
      ...(unlisted > 0 ? [`And ${unlisted} more.\n`] : []),
      '',
    ].join('\n');
  }
}
