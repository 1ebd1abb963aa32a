import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, scratch } from '../testing/front-door.ts';
import { kunitOnLinux } from '../testing/linux.ts';
import { verdictsIn } from '../testing/suite-source.ts';

test('the board scenario of release 8642c8a, with its rules and dumps, gets the verdicts that it got', () => {
  const cwd = scratch();
  cpSync(join(ROOT, 'tools/released/fixtures/8642c8a'), cwd, { recursive: true });
  const { status, stdout, stderr } = kunitOnLinux(['run', 'board.clk', '--raw_output=kunit'], { cwd });
  expect(verdictsIn(stdout), stdout + stderr).toEqual(verdictsIn(readFileSync(join(cwd, 'board.ktap'), 'utf8')));
  expect(status).toBe(0);
});
