import { expect, test } from 'vitest';
import { scratch } from '../../../testing/front-door.ts';
import { kunitOnLinux } from '../../../testing/linux.ts';

const SLIPS = [
  ['reset_control_assert /soc 1', 'got:    -ENODEV'],
  ['power_on gpu', 'got:    -ENODEV'],
  ['op osc_24m set_parent 1', 'its driver has no set_parent op'],
  ['expect osc_12m parent!=osc_42m', 'th1520-lichee-pi-4a has no clock "osc_42m"'],
];

test('a step or a check that names what the board lacks fails', () => {
  const cases = SLIPS.map(([line], at) => `case slip${at}\n  ${line}\n`);
  const sound = 'case sound\n  op osc_24m set_parent 1 => -EOPNOTSUPP\n  expect osc_24m parent!=osc_12m\n';
  const cwd = scratch({ 't.clk': `board th1520-lichee-pi-4a\n${cases.join('')}${sound}` });
  const { status, stdout } = kunitOnLinux(['run', 't.clk'], { cwd });
  for (const [at, [, cause]] of SLIPS.entries()) expect(stdout).toMatch(new RegExp(`${cause}\n.*\\[FAILED] slip${at}`));
  expect(stdout).toContain('[PASSED] sound');
  expect(status).toBe(1);
});
