import { existsSync, mkdirSync, readFileSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { scratch } from '../../testing/front-door.ts';
import { Cached } from './cache.ts';

function addEntry(buildDir, key) {
  const cached = new Cached(buildDir, 'demo', key);
  const entry = cached.open();
  writeFileSync(join(entry, 'object'), 'some machine code');
  cached.keep({ key }, entry);
  return { cached, entry };
}

test('an entry with a file that is cut short, or has any byte changed, is not found', () => {
  const { cached, entry } = addEntry(scratch(), 'a');
  const holds = (name, place, isCut) => {
    const whole = readFileSync(join(entry, name));
    const at = place % whole.length;
    writeFileSync(join(entry, name), isCut ? whole.subarray(0, at) : whole.with(at, whole[at] ^ 1));
    expect(cached.find()).toBeUndefined();
    writeFileSync(join(entry, name), whole);
    expect(cached.find()).toEqual({ key: 'a' });
  };
  fc.assert(fc.property(fc.constantFrom('record', 'object'), fc.nat(), fc.boolean(), holds), { seed: 19, numRuns: 60 });
});

test('what was used longest ago goes once there is more than 1 GiB, and so does what a dead run left unfinished', () => {
  const buildDir = scratch();
  const entries = ['oldest', 'old', 'in use'].map((key) => addEntry(buildDir, key).entry);
  for (const [at, entry] of entries.entries()) {
    truncateSync(join(entry, 'object'), 400 << 20);
    if (at < 2) utimesSync(join(entry, 'record'), at + 1, at + 1);
  }
  const [abandoned, underWay] = [join(dirname(entries[0]), 'deadbeef'), new Cached(buildDir, 'demo', 'new').open()];
  mkdirSync(abandoned);
  vi.setSystemTime(Date.now() + 31 * 60_000);
  addEntry(buildDir, 'one more');
  vi.useRealTimers();
  expect([...entries, abandoned, underWay].map(existsSync)).toEqual([false, true, true, false, true]);
});
