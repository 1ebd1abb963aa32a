/** A command that fails before it opens its reports, as on a mistyped flag, must not leave the last run's in place. */
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { canonicalPath } from '../io/path-kind.ts';
import { type ReportFile, reportFiles, writeNoResult } from '../results/reports/no-result.ts';
import { removeOldReports, TABLE_FILE } from '../run/coverage/report-files.ts';
import { buildDirOf } from './flags/kernel-options.ts';
import { REPORTING_COMMANDS, respelt } from './spelling.ts';

const DESTINATION = /^--(json|junit|ktap|build_dir|coverage_dir)(?:=(.*))?$/s;
const OUR_REPORT = /^(KTAP version 1\n1\.\.|\{\n +"name": "KUnit Test Group"|<\?xml .*\n<testsuites name="KUnit")/;

interface Destinations {
  readonly files: readonly ReportFile[];
  readonly coverageFolder?: string;
}

/** The words are read loosely, since they may be the very thing that is wrong. */
function destinationsOf(given: readonly string[]): Destinations {
  const [command = '', ...words] = respelt(given);
  if (!REPORTING_COMMANDS.includes(command) || words.some((word) => word.startsWith('--list_'))) return { files: [] };
  const named: Record<string, string | undefined> = {};
  const others: string[] = [];
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const [, flag, value] = DESTINATION.exec(word) ?? [];
    if (flag) named[flag] = value ?? words.shift();
    else others.push(word.replace(/^--\w+=/, ''));
  }
  const kernel = given.find((word) => /^--kernel(=|$)/.test(word));
  const buildDir = ['parse', 'review'].includes(command)
    ? undefined
    : buildDirOf({ build_dir: named.build_dir, kernel });
  // A file that is also an input, such as the baseline, stays.
  const inputs = new Set(others.map(canonicalPath));
  const files = reportFiles({ ...named, buildDir }).filter(({ path }) => !inputs.has(canonicalPath(path)));
  if (buildDir === undefined || !given.some((word) => word.startsWith('--coverage'))) return { files };
  return { files, coverageFolder: named.coverage_dir ?? join(buildDir, 'coverage') };
}

const isFromEarlierRun = (path: string): boolean => statSync(path).ctimeMs < performance.timeOrigin;

function isOurReport(path: string): boolean {
  const [descriptor, head] = [openSync(path, 'r'), Buffer.alloc(100)];
  readSync(descriptor, head);
  closeSync(descriptor);
  return OUR_REPORT.test(head.toString());
}

function ifPossible(step: () => void): void {
  try {
    step();
  } catch {
    // Mostly there is no such file, and the command has an error of its own to tell.
  }
}

export function withdrawEarlierReports(words: readonly string[], why: string): void {
  const { files, coverageFolder } = destinationsOf(words);
  for (const file of files) {
    ifPossible(() => isFromEarlierRun(file.path) && isOurReport(file.path) && writeNoResult([file], why));
  }
  if (coverageFolder !== undefined) {
    ifPossible(() => isFromEarlierRun(join(coverageFolder, TABLE_FILE)) && removeOldReports(coverageFolder));
  }
}
