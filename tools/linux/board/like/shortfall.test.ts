import { expect, test } from 'vitest';
import { readSummary } from '../../../board/summary/read-summary.ts';
import { valuesWith } from './find-divisor.ts';
import { isSameRate } from './follow-dump.ts';
import { shortfallOf } from './shortfall.ts';

const DUMP = readSummary(
  `   clock      enable_cnt  prepare_cnt  rate
 osc              1  1   24000000
    pll           1  1  600000000
       bus        1  1  200000000
          timer   1  1  100000000
       uart       1  1   50000000
    codec         0  0   24000000
`,
  'dump.txt',
);

function boardWith(clocks) {
  const states = new Map(Object.entries(clocks).map(([name, [parent, rate]]) => [name, { parent, rate }]));
  const clock = (name) => clocks[name] && { inputs: [{ clock: clocks[name][0] }], ops: new Set() };
  return { states, clock };
}

test('it names each cause once, and counts the clocks that only follow it', () => {
  const board = boardWith({
    osc: [undefined, 24e6],
    pll: ['osc', 1200e6],
    bus: ['pll', 400e6],
    timer: ['bus', 200e6],
    uart: ['osc', 24e6],
  });
  expect(shortfallOf(board, DUMP)).toEqual([
    'the board has the parent and rate of 1 of its 6 clocks',
    'pll runs at 1.2 GHz, not 600 MHz: its driver cannot set it (and 2 below it)',
    'uart has the parent osc, not pll: that is not one of its inputs',
    'not on this board: codec',
  ]);
});

test('a divisor is tried in each encoding, and leaves the bits beside its field alone', () => {
  expect(valuesWith(16, 0x8000_0300)).toEqual(expect.arrayContaining([0x8000_0f00, 0x8000_1000, 0x8000_0400]));
});

test('rates are the same to within a rounding, but a clock that runs is not one that stands', () => {
  expect([isSameRate(333_333_334, 333_333_333), isSameRate(333_334_000, 333_333_333)]).toEqual([true, false]);
  expect(isSameRate(0, 1)).toBe(false);
});
