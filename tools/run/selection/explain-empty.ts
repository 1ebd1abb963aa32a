/** Says what a run that found no test looked for, and what is near. */
import { readdirSync } from 'node:fs';
import { counted } from '../../../framework/input/counted.ts';
import { didYouMean } from '../../../framework/input/did-you-mean.ts';
import { compileGlob } from '../../io/glob.ts';
import { pathKind } from '../../io/path-kind.ts';
import { NAMED_AS_TEST } from '../script-survey.ts';
import type { Found } from '../suite-files.ts';
import { attributeOf } from './attribute-filter.ts';
import { EVERY_TEST, type ListedSuite, type Selection, select } from './select.ts';

const SHOWN = 5;

const casesIn = (suites: readonly ListedSuite[]): number => suites.reduce((sum, { cases }) => sum + cases.length, 0);

function some(names: readonly string[]): string {
  return names.slice(0, SHOWN).join(', ') + (names.length > SHOWN ? ` and ${names.length - SHOWN} more` : '');
}

/** The names that hold what was typed, whatever its case and its hyphens. */
function holding(glob: string, names: readonly string[]): string[] {
  const plain = (text: string): string => text.toLowerCase().replaceAll('_', '-');
  const matches = compileGlob(`*${plain(glob)}*`);
  return [...new Set(names.filter((name) => matches(plain(name))))];
}

function localFolders(): string[] {
  try {
    return readdirSync('.').filter((name) => !name.startsWith('.') && pathKind(name) === 'folder');
  } catch {
    return [];
  }
}

function nearTo(glob: string, all: readonly ListedSuite[]): string {
  const suites = all.map(({ name }) => name);
  const tests = all.flatMap(({ name, cases }) => cases.map((one) => `${name}.${one.name}`));
  const folder = didYouMean(glob, localFolders());
  if (folder) return folder.replace('mean', 'mean the folder');
  const near = [suites, tests].map((names) => holding(glob, names)).find((names) => names.length > 0);
  if (near) return `. Near it: ${some(near)}`;
  const stem = glob.replace(/\*$/, '');
  const names = glob.includes('.') ? tests : suites;
  const cases = all.flatMap((suite) => suite.cases.map(({ name }) => `*.${name}`));
  const guess =
    didYouMean(glob, stem === glob ? names : new Set(names.map((name) => `${name.slice(0, stem.length)}*`))) ||
    didYouMean(`*.${stem.replace(/.*\./, '')}`, cases);
  return guess || `. The suites: ${some(suites)}`;
}

/** A line for each glob that matches nothing. */
export function idleGlobs(all: readonly ListedSuite[], globs: readonly string[]): string[] {
  const among = `${counted(casesIn(all), 'test')} of ${counted(all.length, 'suite')}`;
  return globs
    .filter((glob) => select(all, { ...EVERY_TEST, globs: [glob] }).length === 0)
    .map(
      (glob) => `"${glob}" is no file, and as SUITE or SUITE.CASE it matches none of the ${among}${nearTo(glob, all)}`,
    );
}

function searchLines({ files, roots, passedOver }: Found): string[] {
  const tests = passedOver.filter((path) => NAMED_AS_TEST.test(path));
  const folders = some(roots.map((root) => (root === '.' ? 'the current folder' : root)));
  return [
    ...(roots.length > 0
      ? [`Looked in and below ${folders} for scenarios (.clk) and for files that define or export a KUnit suite.`]
      : []),
    ...(files.length > 0 ? [`No test is in ${some(files.map(({ path }) => path))}.`] : []),
    ...(tests.length > 0 ? [`Not loaded, as they belong to another runner or lead to no suite: ${some(tests)}.`] : []),
  ];
}

/** `all` is every test that was loaded, and `scope` is the engine's own account of where it looked. */
export function explainEmpty(
  all: readonly ListedSuite[],
  selection: Selection,
  found: Found,
  scope: readonly string[] = [],
): string[] {
  if (casesIn(all) === 0) return [...searchLines(found), ...scope];
  const { globs, filters, shard } = selection;
  const named = select(all, { ...EVERY_TEST, globs });
  if (named.length === 0) return [...idleGlobs(all, globs), ...scope];
  const whole = casesIn(select(all, { ...selection, shard: undefined }));
  if (shard && whole > 0)
    return [
      `Shard ${shard.index} of ${shard.count} is empty: there are more shards than the ${counted(whole, 'test')}.`,
    ];
  const seen = filters.map(({ attribute, operator, value }) => {
    const values = named.flatMap((suite) =>
      suite.cases.map((one) => attributeOf({ ...suite.attributes, ...one.attributes }, attribute)),
    );
    return `${attribute}${operator}${value} was asked for; they have ${attribute} ${some([...new Set(values)])}${values.includes(value) ? '' : didYouMean(value, new Set(values))}`;
  });
  return [`The filter leaves out all of the ${counted(casesIn(named), 'test')}.`, ...seen];
}
