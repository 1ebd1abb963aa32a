import { expect, test } from 'vitest';
import { clk_hw_register, clk_round_rate, clk_set_rate } from '../../../framework/clk/index.ts';
import { withKernel } from '../../../framework/kernel/state.ts';
import { makePll } from '../../../suites/helpers/pll.ts';
import { runningTree } from '../../board/running-tree.ts';
import { kunit, scratch } from '../../testing/front-door.ts';
import { RECORDINGS } from '../fixtures/recordings.ts';
import { parseScenario } from '../language/parse.ts';
import { explainCase } from './explain-case.ts';
import { followCalls } from './follow-calls.ts';

const BOARD = `case board
clock osc fixed-rate rate=24MHz
clock pll pll rate=24MHz
clock pixel divider parents=pll width=4 flags=SET_RATE_PARENT
clock audio gate parents=pll reg=1 flags=SET_RATE_PARENT
clock sel mux parents=osc,pll width=1 flags=SET_RATE_PARENT|SET_PARENT_GATE
clk_get display pixel
clk_get codec audio
`;

/** What is told of the last of `steps`, without its title. */
function lastStory(steps) {
  const lines = explainCase('f.clk', parseScenario('f.clk', BOARD + steps).cases[0], runningTree);
  const start = lines.findLastIndex((line) => line.startsWith('line ')) + 1;
  return lines.slice(start, lines.indexOf('The tree as it stands:')).map((line) => line.slice(2));
}

test('a change of rate: who asked whom, what changed, and who else moved', () => {
  expect(lastStory('clk_set_rate display 48MHz')).toEqual([
    'the caller asks pixel for 48 MHz: it offers 48 MHz, with pll at 48 MHz',
    '  pixel makes 16 tries on pll; the best:',
    '    pixel tries pll for 48 MHz: it offers 48 MHz',
    'pixel asks pll for 48 MHz: it offers 48 MHz',
    'sets the rate of pll, audio and pixel',
    'changed:',
    '  pll: rate 24 MHz -> 48 MHz',
    '  pixel: rate 24 MHz -> 48 MHz',
    'bystanders moved:',
    `  audio: rate 24 MHz -> 48 MHz; it follows pll, and was not asked; this hits audio's consumer "codec"`,
  ]);
});

test.each([
  [
    'clk_set_min_rate codec 30MHz\nclk_round_rate audio 1MHz',
    `the request to pll is raised to 30 MHz, the minimum set by audio's consumer "codec"`,
  ],
  [
    'clk_hw_set_rate_range pll 0 40MHz\nclk_set_rate display 48MHz',
    "the request to pll is cut to 40 MHz, the maximum set by pll's provider",
  ],
  ['clk_rate_exclusive_get codec\nclk_set_rate display 48MHz', `pll is held at 24 MHz by audio's consumer "codec"`],
  [
    'clk_rate_exclusive_get codec\nclk_set_rate pll 48MHz',
    `refused: the rate of pll is held by audio's consumer "codec"`,
  ],
  ['clk_set_rate sel 50MHz', 'the caller asks sel for 50 MHz: it offers 50 MHz from another parent, pll, at 50 MHz'],
  ['clk_prepare sel\nclk_set_parent sel pll', "refused: sel has SET_PARENT_GATE and is prepared by sel's own handle"],
  ['clk_set_rate osc 1MHz', 'osc is at 24 MHz already, so the call ends here'],
  [
    'clk_set_max_rate display 1MHz\nclk_set_min_rate pixel 2MHz',
    `no rate in common with the limits set by pixel's consumer "display"`,
  ],
  [
    'clk_set_min_rate codec 30MHz\nclk_put codec',
    "the handle's range goes, and the rate last requested of audio (30 MHz) is asked for again",
  ],
  [
    'clk_set_max_rate codec 30MHz\nclk_set_rate display 48MHz',
    `note: audio is outside its range (at most 30 MHz), against the limit set by audio's consumer "codec"`,
  ],
  [
    'clk_notifier_register codec veto\nclk_set_rate display 48MHz',
    `the notifier on audio's consumer "codec" VETOES 24 MHz -> 48 MHz`,
  ],
  ['fail pll set_rate\nclk_set_rate pll 48MHz', 'note: pll was told to run at 48 MHz, but reads back 24 MHz'],
  [
    'clk_prepare_enable codec\nclk_prepare_enable display\nclk_disable_unprepare display',
    `pll stays on, held by audio's consumer "codec"`,
  ],
  ['clk_disable_unused', 'the sweep turned off audio: it was running, and nobody had enabled it'],
  [
    'clk_prepare_enable codec\nclk_disable_unused',
    `the sweep turned nothing off\naudio stays on, held by audio's consumer "codec"`,
  ],
  [
    'clock bus gate reg=1 flags=IGNORE_UNUSED\nclock uart gate parents=bus flags=OPS_PARENT_ENABLE\nclk_disable_unused',
    'bus is now off, DESPITE its IGNORE_UNUSED flag',
  ],
  ['clock early gate parents=late\nclock late fixed-rate rate=1kHz', 'the orphan early finds its parent, late'],
  ['clk_disable codec', 'WARNING: audio already disabled'],
  ['clk_set_rate pll 0', 'OOPS: divide error'],
  ['clk_get_rate codec => 5', 'MISMATCH on line 9, in the result: wanted 5, got 24000000'],
])('%j', (steps, told) => {
  expect(lastStory(steps).join('\n')).toContain(told);
});

test('every recorded case can be told, and listening changes nothing', () => {
  const cases = Object.entries(RECORDINGS).flatMap(([file, text]) => parseScenario(file, text).cases);
  const lines = cases.flatMap((recorded) => explainCase('f.clk', recorded, runningTree));
  expect(lines.length).toBeGreaterThan(cases.length * 20);
  expect(lines.filter((line) => /MISMATCH|undefined|NaN|\bnull\b|\?/.test(line))).toEqual([]);
});

test('calls from TypeScript are told one by one, the latest last, up to one that never returns', () => {
  const lines = withKernel({}, () => {
    const explainer = followCalls(runningTree);
    expect(explainer.lines()).toEqual([]);
    const [pll, broken] = [makePll({ name: 'pll' }), makePll({ name: 'broken' }, { step: 0 })];
    for (const hw of [pll, broken]) clk_hw_register(null, hw);
    for (let rate = 1; rate <= 60; rate++) clk_set_rate(pll.clk, rate);
    expect(() => clk_round_rate(broken.clk, 5)).toThrow();
    return explainer.lines();
  });
  expect(lines.slice(0, 3)).toEqual(['The story so far:', '  (12 earlier calls)', '  clk_set_rate(pll, 11 Hz) => 0']);
  expect(lines.join('\n')).toMatch(
    /59 Hz -> 60 Hz\n {2}clk_round_rate\(broken, 5 Hz\) did not return\n.*\nThe tree as it stands:/,
  );
});

test('the command tells all cases or one, and keeps names from driving the terminal', () => {
  const cwd = scratch({ 'f.clk': `${BOARD}case other\nclock \x1b[2J pll\n` });
  const all = kunit(['explain', 'f.clk'], { cwd });
  expect(all.stdout).toMatch(/^case board\n.*\ncase other\n.*\\x1b\[2J is a root/s);
  expect([all.status, all.stdout.includes('\x1b')]).toEqual([0, false]);
  expect(kunit(['explain', 'f.clk', 'board'], { cwd }).stdout).toBe(all.stdout.split('\ncase other')[0]);
  expect(kunit(['explain', 'f.clk', 'baord'], { cwd })).toMatchObject({
    status: 2,
    stderr: 'kunit: f.clk: unknown case "baord"; did you mean "board"?\n',
  });
});
