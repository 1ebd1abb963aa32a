/** A command that fails before it opens its reports, as on a mistyped flag, must not leave the last run's in place. */
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { canonicalPath } from '../io/path-kind.ts';
import { type ReportFile, reportFiles, writeNoResult } from '../results/reports/no-result.ts';
import { KERNEL_FLAGS } from './flags/kernel-options.ts';
import { REPORTING_COMMANDS, respelt } from './spelling.ts';

const DESTINATION = /^--(json|junit|ktap|build_dir)(?:=(.*))?$/s;
const OUR_REPORT = /^(KTAP version 1\n1\.\.|\{\n +"name": "KUnit Test Group"|<\?xml .*\n<testsuites name="KUnit")/;

/** The words are read loosely, since they may be the very thing that is wrong. */
function filesNamedBy(given: readonly string[]): ReportFile[] {
  const [command = '', ...words] = respelt(given);
  if (!REPORTING_COMMANDS.includes(command) || words.some((word) => word.startsWith('--list_'))) return [];
  const named: Record<string, string | undefined> = {};
  const others: string[] = [];
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const [, flag, value] = DESTINATION.exec(word) ?? [];
    if (flag) named[flag] = value ?? words.shift();
    else others.push(word.replace(/^--\w+=/, ''));
  }
  const buildDir = command === 'parse' ? undefined : (named.build_dir ?? KERNEL_FLAGS.build_dir.default);
  // A file that is also an input, such as the baseline, stays.
  const inputs = new Set(others.map(canonicalPath));
  return reportFiles({ ...named, buildDir }).filter(({ path }) => !inputs.has(canonicalPath(path)));
}

/** Whether the file is a report of ours from before this process began. */
function isEarlierReport({ path }: ReportFile): boolean {
  try {
    const descriptor = openSync(path, 'r');
    const head = Buffer.alloc(100);
    readSync(descriptor, head);
    closeSync(descriptor);
    return statSync(path).ctimeMs < performance.timeOrigin && OUR_REPORT.test(head.toString());
  } catch {
    return false;
  }
}

export function withdrawEarlierReports(words: readonly string[], why: string): void {
  writeNoResult(filesNamedBy(words).filter(isEarlierReport), why);
}
