import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseScenario } from '../scenario/language/parse.ts';
import { printScenario } from '../scenario/language/print.ts';
import { checkCase } from '../scenario/play/check.ts';
import { kunit, scratch } from '../testing/front-door.ts';
import { clocksOf } from './board.ts';
import { anyBoard, outline, printDump } from './fixtures/dumps.ts';
import { toScenario } from './import/to-scenario.ts';
import { boardAfterCase } from './sources/scenario-case.ts';
import { readSummary } from './summary/read-summary.ts';

const DUMP = printDump(
  outline(`osc 24000000 1 2; .pll 800000000 2; ..up 266666667 1; ..down 266666666; ..audio 11289600; ...i2s 11289600
    .bus 24000000 0 3; lost 0`),
  'phase',
);

test('writes a scenario that passes, with each guess marked', () => {
  const cwd = scratch({ 'board.txt': DUMP });
  expect(kunit(['import', 'board.txt', '-o', 'board.clk'], { cwd })).toEqual({ status: 0, stdout: '', stderr: '' });
  const written = readFileSync(join(cwd, 'board.clk'), 'utf8');
  expect([...written.matchAll(/^ {2}clock (\S+ \S+).* # guessed: /gm)].map(([, clock]) => clock)).toEqual([
    'lost gate',
    'osc fixed-rate',
    'bus gate',
    'pll pll',
    'audio fractional-divider',
    'i2s gate',
    'down fixed-factor',
    'up divider',
  ]);
  expect(written).toContain('expect pll rate=800MHz parent=osc enable=2 prepare=2\n');
  expect(kunit(['run', 'board.clk'], { cwd })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('passed: 1'),
  });
  expect(kunit(['import', 'board.txt', '--output=board.clk'], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('exists already'),
  });
});

test('--focus keeps the counts that the clocks left out were holding', () => {
  const { stdout } = kunit(['import', '-', '--focus', 'audio'], { input: DUMP });
  const clocks = clocksOf(boardAfterCase(stdout, 'focused.clk', undefined));
  expect(clocks.map(({ name, prepareCount }) => `${name} ${prepareCount}`)).toEqual([
    'osc 2',
    'pll 2',
    'audio 0',
    'i2s 0',
  ]);
});

test('names that a scenario cannot hold, and figures that no calls can give, are changed and said to be', () => {
  const input = printDump(outline('a(1) 5000; .a_1_ 5000; .none 7777 1 0')).replace('7777', '18446744073709551594');
  const { stdout, stderr } = kunit(['import', '-'], { input });
  expect(stdout).toMatch(/clock a_1_ fixed-rate .* called "a\(1\)" in the dump/);
  expect(stderr).toContain('standard input:6: no calls can give "none" a rate of -EINVAL; it gets 0');
  expect(stderr).toContain('a prepare count of 0; it gets 1');
  expect(clocksOf(boardAfterCase(stdout, 'odd.clk', undefined)).map(({ name }) => name)).toEqual([
    'a_1_',
    'a_1__2',
    'none_2',
  ]);
});

test('endless counts meet a limit', () => {
  const { status, stderr } = kunit(['import', '-'], { input: printDump(outline('osc 5000 999999')) });
  expect([status, stderr]).toEqual([
    2,
    'kunit: standard input:4: the counts take more than the limit of 1000000 calls\n',
  ]);
});

test('any board comes back from its scenario, even with counts that do not add up', () => {
  const figures = (board) =>
    clocksOf(board).map((clock) => [clock.name, clock.parent?.name, clock.rate, clock.enableCount, clock.prepareCount]);
  const property = fc.property(anyBoard, (clocks) => {
    const board = readSummary(
      printDump(clocks.map((clock) => ({ ...clock, enable: clock.prepare && clock.enable }))),
      'dump',
    );
    const text = printScenario(toScenario(board, 'dump').scenario);
    expect(checkCase('dump.clk', parseScenario('dump.clk', text).cases[0]).mismatches).toEqual([]);
    expect(figures(boardAfterCase(text, 'dump.clk', undefined))).toEqual(figures(board));
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});
