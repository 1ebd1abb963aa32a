import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseScenario } from '../../../scenario/language/parse.ts';
import { kunit, scratch } from '../../../testing/front-door.ts';
import { kunitOnLinux } from '../../../testing/linux.ts';

const BOARDS = process.env.BOARDS?.split(' ') ?? ['rk3568-rock-3a', 'bcm2711-rpi-4-b'];
const RATES = [1, 32_768, 11_289_600, 48_000_000, 148_500_000, 333_333_333, 2_000_000_000];

const clocksIn = (text) => parseScenario('board.clk', text).cases[0].steps.filter(({ verb }) => verb === 'clock');
const isGuessed = ({ remark }) => /guessed:/.test(remark ?? '');

/** Calls on each clock whose answers depend on no guess. A mux is put back after each move. */
function callsOnTrueClocks(text) {
  const clocks = new Map(clocksIn(text).map((clock) => [clock.name, clock]));
  const parents = new Map([...text.matchAll(/expect (\S+) .*parent=(\S+)/g)].map(([, name, parent]) => [name, parent]));
  const isTrue = (clock, below = []) =>
    !clock ||
    (!isGuessed(clock) &&
      !below.includes(clock) &&
      (!clock.keys.flags?.includes('SET_RATE_PARENT') ||
        (clock.keys.parents ?? []).every((name) => isTrue(clocks.get(name), [...below, clock]))));
  const isBelow = (name, above) => name === above || (parents.has(name) && isBelow(parents.get(name), above));
  return [...clocks.values()].flatMap((clock) => {
    const { name, keys } = clock;
    const home = parents.get(name);
    const others = isGuessed(clock) || home === 'none' ? [] : (keys.parents ?? []).filter((one) => one !== home);
    return [
      ...(isTrue(clock) ? RATES.map((rate) => `clk_round_rate ${name} ${rate}`) : []),
      ...others
        .filter((other) => clocks.has(other) && !isBelow(other, name))
        .flatMap((other) => [
          `clk_set_parent ${name} ${other}`,
          `clk_get_parent ${name}`,
          `clk_get_rate ${name}`,
          `clk_set_parent ${name} ${home}`,
        ]),
    ];
  });
}

/** The calls with the board's results. Notifiers are not imported, so a mux whose move one refuses is left out. */
function answered(board, calls) {
  const cwd = scratch({ 'real.clk': [`board ${board}`, 'case calls', ...calls, ''].join('\n') });
  const { stdout, stderr } = kunitOnLinux(['record', 'real.clk'], { cwd });
  const answers = stdout.match(/^ *clk_.* => .*$/gm) ?? [];
  expect(answers, stderr).toHaveLength(calls.length);
  const vetoed = [...stdout.matchAll(/clk_set_parent (\S+) .* => [1-9]/g)].map(([, name]) => name);
  const rest = calls.filter((call) => !vetoed.includes(call.split(' ')[1]));
  return vetoed.length > 0 ? answered(board, rest) : answers;
}

test.each(BOARDS)('%s passes on the model, and its basic clocks answer as the real ones do', (board) => {
  const cwd = scratch();
  expect(kunitOnLinux(['import', board, '-o', 'model.clk'], { cwd })).toMatchObject({ status: 0, stdout: '' });
  const text = readFileSync(join(cwd, 'model.clk'), 'utf8');
  const answers = answered(board, callsOnTrueClocks(text));
  expect(answers.length).toBeGreaterThan(0);

  writeFileSync(join(cwd, 'model.clk'), `${text}${answers.join('\n')}\n`);
  const { status, stdout, stderr } = kunit(['run', 'model.clk'], { cwd });
  expect(status, stdout.slice(0, 3000) + stderr).toBe(0);
});

test('a focus keeps every input of a mux, and marks only what is guessed', () => {
  const { status, stdout } = kunitOnLinux(['import', 'rk3568-rock-3a', '--focus', 'clk_uart3_src']);
  const clocks = new Map(clocksIn(stdout).map((clock) => [clock.name, clock]));
  expect(status).toBe(0);
  expect(clocks.get('clk_uart3_src')).toMatchObject({
    type: 'composite',
    keys: { parents: ['gpll', 'cpll', 'usb480m'], mux_width: 2, div_width: 7 },
  });
  expect([...clocks.keys()]).toEqual(expect.arrayContaining(['gpll', 'cpll', 'usb480m', 'sclk_uart3']));
  expect(clocks.has('sclk_uart4')).toBe(false);
  expect(['clk_uart3_src', 'pll_gpll'].map((name) => isGuessed(clocks.get(name)))).toEqual([false, true]);
  expect(kunit(['run', 'focus.clk'], { cwd: scratch({ 'focus.clk': stdout }) }).status).toBe(0);
});

test('a clock that the board lacks is an error', () => {
  const { status, stderr } = kunitOnLinux(['import', 'rk3568-rock-3a', '--focus', 'clk_uart33']);
  expect(stderr).toContain('it has no clock "clk_uart33"');
  expect(status).toBe(2);
});
