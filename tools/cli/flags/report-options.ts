import type { Argv, InferredOptionTypes } from 'yargs';
import { InputError } from '../../../framework/input/input-error.ts';
import type { ReportRequest } from '../../results/reports/index.ts';
import { lastOf } from './option-values.ts';

const BARE_FLAG_VALUES = new Map([
  ['--json', 'stdout'],
  ['--junit', 'stdout'],
  ['--raw_output', 'kunit'],
]);

/** Gives a bare `--json`, `--junit` or `--raw_output` its value, so that it does not take the next word for one. */
export function withBareReportFlagFilled(word: string): string {
  const value = BARE_FLAG_VALUES.get(word);
  return value ? `${word}=${value}` : word;
}

const file = (describe: string) => ({ type: 'string', requiresArg: true, coerce: lastOf, describe }) as const;

export const REPORT_FLAGS = {
  summary: { type: 'boolean', describe: 'Print only the totals, and the names of what failed' },
  failed: { type: 'boolean', describe: 'Print only the tests that failed or crashed, and the totals' },
  raw_output: {
    choices: ['kunit', 'all', 'full'],
    coerce: lastOf,
    describe: 'Print KTAP in place of the report; =all or =full keeps the rest of a parsed log too',
  },
  json: file("Print kunit.py's JSON, or write it with --json=FILE"),
  junit: file('Print JUnit XML, or write it with --junit=FILE'),
  junit_strict: { type: 'boolean', describe: "Keep JUnit XML to the schema of Jenkins's xUnit plugin" },
  ktap: file('Write KTAP to this file'),
  github: {
    type: 'boolean',
    describe: 'Annotate failures and write a step summary; on by default in GitHub Actions (--no-github)',
  },
  baseline: file('List what newly fails, newly passes or has vanished since this log'),
  known_failures: file('Let the tests that this file lists fail, and fail if one of them no longer does'),
  update_known_failures: { type: 'boolean', describe: "Make that file list this run's failures" },
} as const;

export type ReportOptions = InferredOptionTypes<typeof REPORT_FLAGS>;

/** The flags that `run`, `exec` and `parse` share. */
export function reportOptions<Given>(parser: Argv<Given>) {
  return parser.options(REPORT_FLAGS).group(Object.keys(REPORT_FLAGS), 'Reports:');
}

export function reportRequestOf(options: Partial<ReportOptions>): ReportRequest {
  const {
    summary,
    failed,
    raw_output,
    json,
    junit,
    ktap,
    baseline,
    known_failures,
    update_known_failures = false,
  } = options;
  if (update_known_failures && !known_failures)
    throw new InputError('--update_known_failures needs --known_failures FILE');
  return {
    detail: summary ? 'summary' : failed ? 'failed' : undefined,
    rawOutput: raw_output === undefined ? undefined : raw_output === 'kunit' ? 'kunit' : 'all',
    json,
    junit,
    strictJunit: options.junit_strict,
    ktap,
    github: options.github ?? process.env.GITHUB_ACTIONS === 'true',
    baseline,
    knownFailures: known_failures === undefined ? undefined : { file: known_failures, update: update_known_failures },
  };
}
