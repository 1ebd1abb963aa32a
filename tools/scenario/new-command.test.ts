import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { kunit, scratch } from '../testing/front-door.ts';

test('what it writes runs at once, whatever the name holds', () => {
  const cwd = scratch();
  expect(kunit(['new', "bugs/it's (a) #1"], { cwd }).stdout).toContain("kunit run 'bugs/it'\\''s (a) #1.clk'");
  expect(kunit(['new', "bugs/o'clock", '--ts'], { cwd }).status).toBe(0);
  expect(kunit(['new', 'bugs/plain.ts'], { cwd }).status).toBe(0);
  expect(readdirSync(join(cwd, 'bugs')).sort()).toEqual(["it's (a) #1.clk", "o'clock.ts", 'plain.ts']);
  const { status, stdout } = kunit(['run', 'bugs'], { cwd });
  expect(stdout).toContain('Ran 3 tests: passed: 3');
  expect(status).toBe(0);
});

test.each([
  [['mine'], 'mine.clk: it exists already'],
  [['mine.clk', '--ts'], '--ts writes a .ts file'],
  [['other', '--board=b'], '--board needs --ts'],
  [['bugs/'], '"bugs/" is no name for a file'],
])('%j is refused', (args, message) => {
  const cwd = scratch({ 'mine.clk': 'mine' });
  const { status, stderr } = kunit(['new', ...args], { cwd });
  expect(stderr).toContain(message);
  expect([status, readdirSync(cwd), readFileSync(join(cwd, 'mine.clk'), 'utf8')]).toEqual([2, ['mine.clk'], 'mine']);
});
