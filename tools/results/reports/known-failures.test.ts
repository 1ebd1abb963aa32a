import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileGlob } from '../../io/glob.ts';
import { kunit, scratch } from '../../testing/front-door.ts';
import { parseKnownList, patternFor, printKnownList } from './known-failures-file.ts';

/** Each result is a case of the suite `pll`, and fails if its name starts with `bad`. */
const logOf = (...names) =>
  [
    'KTAP version 1\n1..1\n    KTAP version 1\n    # Subtest: pll',
    `    1..${names.length}`,
    ...names.map((name, at) => `    ${name.startsWith('bad') ? 'not ok' : 'ok'} ${at + 1} ${name}`),
    `${names.some((name) => name.startsWith('bad')) ? 'not ok' : 'ok'} 1 pll\n`,
  ].join('\n');

function parse(known, input, ...flags) {
  const cwd = scratch(known === undefined ? {} : { 'known.txt': known });
  const run = kunit(['parse', '--known_failures=known.txt', ...flags], { cwd, input });
  return { ...run, stored: () => readFileSync(join(cwd, 'known.txt'), 'utf8') };
}

test('a listed failure is reported as known, and fails nothing', () => {
  const { status, stdout } = parse('# Old.\npll.bad_* # See the bug.\n', logOf('good', 'bad_a', 'bad_b'));
  expect(status).toBe(0);
  expect(stdout).toContain('[SKIPPED] bad_a (listed as a known failure)');
  expect(stdout).toMatch(/\[PASSED\] pll.*\n.*\n.*passed: 1, skipped: 2\n.*2 known failures, as listed in known.txt/);
});

test('another failure still fails the run and its suite', () => {
  const { status, stdout } = parse('pll.bad_a\n', logOf('bad_a', 'bad_b'));
  expect([status, stdout]).toEqual([1, expect.stringMatching(/\[FAILED\] bad_b\n[\s\S]*\[FAILED\] pll/)]);
});

test.each([
  ['pll.good', 'now passes'],
  ['pll.gone', 'has vanished'],
  ['pll.lazy', 'is now skipped'],
  ['pll.go*', 'now passes'],
])('%s fails the run, since it %s', (entry, fate) => {
  const { status, stdout } = parse(`pll.bad\n${entry}\n`, logOf('good', 'bad', 'lazy # SKIP'));
  expect([status, stdout]).toEqual([1, expect.stringContaining(`known.txt:2: the known failure ${entry} ${fate}`)]);
});

test('a group that is named only at its end is matched by that name', () => {
  const log = 'KTAP version 1\n1..1\n  KTAP version 1\n  1..2\n  ok 1 good\n  not ok 2 bad\nnot ok 1 late\n';
  expect(parse('late.bad\n', log).status).toBe(0);
});

test('an update sorts the names, drops the stale ones and keeps every comment', () => {
  const known = '# Ours.\n\n# Mended soon.\npll.good # Bug 1.\n# Never.\npll.bad_z\n# The end.\n';
  const run = parse(known, logOf('good', 'bad_z', 'bad [1]'), '--update_known_failures');
  expect([run.status, run.stored()]).toEqual([
    0,
    '# Ours.\n\npll.bad \\[1]\n# Mended soon.\n# Bug 1.\n# Never.\npll.bad_z\n# The end.\n',
  ]);
  expect(parse(run.stored(), logOf('good', 'bad_z', 'bad [1]')).status).toBe(0);
});

test('an update from a damaged log leaves the file as it is', () => {
  const run = parse('pll.bad\n', 'no tests here\n', '--update_known_failures');
  expect([run.status, run.stored()]).toEqual([1, 'pll.bad\n']);
});

test('the file must exist, unless it is to be written', () => {
  expect(parse(undefined, logOf('bad'))).toMatchObject({ status: 2, stderr: expect.stringContaining('known.txt') });
  expect(parse(undefined, logOf('bad'), '--update_known_failures').stored()).toBe('pll.bad\n');
  expect(kunit(['parse', '--update_known_failures'], { input: '' }).status).toBe(2);
});

test('a part of a run answers only for its own tests, and the merge of shards for all', () => {
  const wrong = '  clock osc fixed-rate rate=1\n  clk_get_rate osc => 2\n';
  const cwd = scratch({
    'a.clk': `case one\n${wrong}case two\n${wrong}`,
    known: 'a.one\na.two\n',
    more: 'a.*\nb.gone\n',
  });
  const run = (...args) => kunit([...args, '--known_failures=known'], { cwd }).status;
  const shards = [1, 2].map((index) => run('run', 'a.clk', `--shard=${index}/2`, `--ktap=${index}.ktap`));
  expect([run('run', 'a.clk', 'a.one'), ...shards, run('parse', '1.ktap', '2.ktap')]).toEqual([0, 0, 0, 0]);
  expect(kunit(['parse', '1.ktap', '2.ktap', '--known_failures=more'], { cwd }).stdout).toContain(
    'b.gone has vanished',
  );
});

test('any name is written as a line that matches it', () => {
  const names = fc.string({ unit: fc.constantFrom(...'ab #*?[]\\\t\n\u00a0é😀'), minLength: 1 });
  fc.assert(
    fc.property(names, (name) => {
      const { entries } = parseKnownList(printKnownList(parseKnownList(''), new Set(), [patternFor(name)]));
      expect(entries.map(({ pattern }) => compileGlob(pattern)(name))).toEqual([true]);
    }),
    { seed: 1, numRuns: 500 },
  );
});
