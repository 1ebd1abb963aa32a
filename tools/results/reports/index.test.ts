import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, test, vi } from 'vitest';
import { tell, wantsColour, writeOut } from '../../io/streams.ts';
import { scratch } from '../../testing/front-door.ts';
import { openReports } from './index.ts';

vi.mock('../../io/streams.ts');
beforeEach(() => void vi.resetAllMocks());

const printed = () => vi.mocked(writeOut).mock.calls.join('');
const PASS = { type: 'result', name: 'a', status: 'passed', log: [] } as const;

test('a run that stops part-way ends its groups as crashed, and says how far it got', async () => {
  const buildDir = scratch();
  const reports = await openReports({ github: false, buildDir });
  for (const event of [{ type: 'plan', count: 2 }, { type: 'group-start', name: 's', planned: 2 }, PASS])
    reports.accept(event);
  expect(reports.finish()).toBe(1);
  expect(printed()).toMatch(/\[CRASHED\] s[\s\S]*stopped after 1 of 2 suites[\s\S]*passed: 1, crashed: 1, errors: 1/);
  expect(readFileSync(join(buildDir, 'test.log'), 'utf8')).toMatch(/#! crashed\n# Totals.*\nnot ok 1 s\n#! error: /);
});

test('a KTAP log that cannot be written costs one line', async () => {
  const reports = await openReports({ github: false, buildDir: join(scratch({ file: '' }), 'file') });
  reports.accept(PASS);
  expect(reports.finish()).toBe(0);
  expect(tell).toHaveBeenCalledExactlyOnceWith(expect.stringContaining('test.log: cannot write it'));
});

test('a run that is abandoned leaves no draft', async () => {
  const folder = scratch();
  (await openReports({ json: join(folder, 'a.json'), buildDir: folder })).abandon('no reason');
  expect(readdirSync(folder)).toEqual(['a.json', 'test.log']);
});

test.each([true, false])('colour is used when it is wanted: %s', async (isWanted) => {
  vi.mocked(wantsColour).mockReturnValue(isWanted);
  const reports = await openReports({ github: false });
  reports.accept(PASS);
  reports.flush();
  expect(printed()).toContain(isWanted ? '\x1b[32m[PASSED] ' : '] [PASSED] a');
});
