import { expect, test } from 'vitest';
import { kunit } from '../../../testing/front-door.ts';
import { readEvents } from '../../agent/events.ts';
import { readFailedSteps } from './effects.ts';
import { harmsOfStep } from './harms.ts';
import { ALL_KINDS, resultsOf } from './results.ts';

const FRAMES = {
  1: { function: 'chip_probe', file: 'drivers/clk/chip.c', line: 10 },
  2: { function: 'chip_add_gate', file: 'drivers/clk/chip.c', line: 20 },
  3: { function: 'clk_core_disable', file: 'drivers/clk/clk.c', line: 30 },
  4: { function: 'of_syscon_register' },
  5: { function: 'kobject_add' },
};
const context = { symbols: { frames: (stack) => stack.map((address) => FRAMES[address]) }, usualWarnings: [] };

const trialsOf = (...lines) => readFailedSteps({ events: readEvents(lines.map((line) => `trial|${line}`.split('|'))) });
const titlesOf = (...lines) =>
  trialsOf('fails|1|allocation|5 1', ...lines).flatMap((trial) =>
    harmsOfStep(context, trial).map(({ title }) => title),
  );

test.each([
  ['a clock after a failed probe', ['left|clock|3|a|2 1', 'ended|failed'], ['clocks left by chip_probe']],
  ["a syscon's mapping", ['left|mapping|1|0x10|4 1', 'ended|failed'], []],
  ['an early driver that gives up', ['left|mapping|1|0x10|1', 'ended|early'], ['mappings left by chip_probe']],
  ['an early driver that carries on', ['left|mapping|1|0x10|1', 'left|clock|1|a|2 1', 'ended|early'], []],
  [
    'its clock that then crashes',
    ['left|clock|1|a|2 1', 'ended|early', 'died|crash|bad|2'],
    ['crash after chip_probe'],
  ],
  ["a driver's own warning", ['warn||1', 'ended|failed'], []],
  ['a warning of the function that failed', ['warn||5 1', 'ended|failed'], []],
  ["the framework's warning", ['warn|already disabled|3 1', 'ended|failed'], ['warning in chip_probe']],
  ['a call to firmware', ['died|absent|smc|1'], []],
  ['a trial that just stops', [], ['crash']],
])('%s', (_, lines, titles) => {
  expect(titlesOf(...lines)).toEqual(titles);
});

test("KASAN's report gives the kind of misuse and both stacks, and hides the crash that follows", () => {
  const report = [
    'BUG: KASAN: slab-use-after-free in 0x1',
    'Allocated by task 1:',
    ' 0x3',
    '',
    'Freed by task 1:',
    ' 0x2',
  ];
  const [trial] = trialsOf(
    'fails|1|mapping|1',
    ...report.map((line) => `log|${line}`),
    'misused|1',
    'died|crash|bad|1',
  );
  expect(harmsOfStep(context, trial).map(({ text }) => text)).toEqual([
    [
      'use after free at drivers/clk/chip.c:10 in chip_probe()',
      '  the memory was allocated at drivers/clk/chip.c:20 in chip_add_gate()',
      '  it was freed at drivers/clk/chip.c:10 in chip_probe()',
    ],
  ]);
});

test('700 steps with one cause are one short finding', () => {
  const lines = (_, at) => [`fails|${at}|registration|2 1`, `left|clock|${at + 1}|a|2 1`, 'ended|failed'];
  const trials = trialsOf(...Array.from({ length: 700 }, lines).flat());
  const occasions = trials.map((trial) => ({ what: 'it fails', harms: harmsOfStep(context, trial) }));
  const kinds = new Map(ALL_KINDS.map((kind) => [kind, undefined]));
  const results = resultsOf(occasions, { tree: '/linux', driver: 'x.c', kinds, headline: (count) => `${count} times` });
  expect(results.filter(({ status }) => status !== 'passed')).toMatchObject([
    {
      name: 'clocks left by chip_probe',
      location: { file: '/linux/drivers/clk/chip.c', line: 10 },
      log: [expect.any(String), '700 times', expect.stringContaining('a and 699 more'), 'when it fails'],
    },
  ]);
});

test('on the model it is refused, and not passed over', () => {
  const { status, stderr } = kunit(['run', '--fail_each']);
  expect(stderr).toContain('--fail_each needs --kernel TREE');
  expect(status).toBe(2);
});
