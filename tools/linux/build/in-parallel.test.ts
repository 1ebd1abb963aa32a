import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { inParallel } from './in-parallel.ts';

const sharing = { jobs: 2, signal: new AbortController().signal, doing: 'testing' };

test('it keeps the order of the items, and works on no more than `jobs` at once', async () => {
  let [active, most] = [0, 0];
  const results = await inParallel([9, 1, 5, 2], sharing, async (ms) => {
    most = Math.max(most, ++active);
    await setTimeout(ms);
    active--;
    return ms * 2;
  });
  expect([results, most]).toEqual([[18, 2, 10, 4], 2]);
});

test("after a failure it starts nothing more, and throws the first item's error even if that came last", async () => {
  const started = [];
  const all = inParallel([9, 1, 5], sharing, async (ms) => {
    started.push(ms);
    await setTimeout(ms);
    throw new Error(`after ${ms}`);
  });
  await expect(all).rejects.toThrow('after 9');
  expect(started).toEqual([9, 1]);
});
