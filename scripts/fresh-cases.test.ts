import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { verbsFor } from '../tools/scenario/language/steps.ts';
import { kunit, ROOT, scratch } from '../tools/testing/front-door.ts';

const generate = (...args) =>
  spawnSync(process.execPath, ['--import=tsx', 'scripts/fresh-cases.ts', ...args], { cwd: ROOT, encoding: 'utf8' });

test('a seed always gives the same cases, which use every step and which the model can play', () => {
  const [plain, devices] = [[], ['--devices']].map(
    (flags) => generate('--seed', '7', '--count', '80', ...flags).stdout,
  );
  expect(plain.startsWith(generate('--seed', '7', '--count', '20').stdout)).toBe(true);
  const recorded = kunit(['record', 'fresh.clk'], { cwd: scratch({ 'fresh.clk': plain + devices }) });
  expect(recorded.status).toBe(0);
  expect(recorded.stdout.match(/^case /gm)).toHaveLength(160);
  expect(verbsFor(false).filter((verb) => !new RegExp(`^  ${verb}\\b`, 'm').test(recorded.stdout))).toEqual([]);
});

test.each([['--count', 'many'], ['--sed']])('%s is a usage error', (...args) => {
  expect(generate(...args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining('usage:') });
});
