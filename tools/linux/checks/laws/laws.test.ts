import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { kunit, scratch } from '../../../testing/front-door.ts';
import { INPUTS_ARE_SPELT_RIGHT } from './input-names.ts';
import { mergeAlike, placeBlame } from './judge-board.ts';
import { failed, PASSED, sumUp } from './law.ts';
import { NOT_OWN_ANCESTOR } from './not-own-ancestor.ts';
import { judgeProbe } from './probes.ts';
import { shortName } from './provider.ts';
import { reachOf, requestsFrom } from './reach.ts';
import { lineDefining } from './results.ts';
import { findInTree } from './target-names.ts';

/** Each clock with the names of its inputs. One whose name starts with `ext` belongs to another provider. */
function boardOf(wiring) {
  const clocks = Object.entries(wiring).map(([name, inputs], id) => ({
    id,
    name,
    node: name.startsWith('ext') ? '/other' : '/cru',
    inputs: inputs.map((input) => ({ name: input, clock: input in wiring ? input : undefined })),
  }));
  const clock = (name) => clocks.find((one) => one.name === name);
  return { clocks, clock, kernel: { root: { subtree: () => [] } } };
}

const verdictOn = (law, name, board) => sumUp(law.judge(board.clock(name), { board }));

describe('an input that nothing provides', () => {
  const judge = (input, others) => verdictOn(INPUTS_ARE_SPELT_RIGHT, 'mux', boardOf({ mux: [input], ...others }));

  test.each([
    ['half_osc ', 'half_osc'],
    ['pll-a', 'pll_a'],
    ['video_pll_166m', 'video_pll_160m'],
    ['vidoe_pll', 'video_pll'],
  ])('fails as "%s" beside "%s"', (input, other) => {
    expect(judge(input, { [other]: [] }).text[0]).toContain(
      `nothing provides "${input}", and its driver registers "${other}"`,
    );
  });

  test.each([
    ['is like no clock', 'i2s_mclk_in', { video_pll: [] }],
    ["is like another provider's", 'ext_gmac0_in', { ext_gmac1_in: [] }],
    ['is like the clock that it feeds', 'phy_pipe_i', { phy_pipe_g: ['phy_pipe_i'] }],
    ['differs in its first letter', 'iclk_camera', { aclk_camera: [] }],
    ['is short', 'pll3', { pll2: [] }],
  ])('passes if it %s', (_, input, others) => {
    expect(judge(input, others)).toEqual(PASSED);
  });
});

test('a loop fails the mux that cannot avoid it, and not two muxes that can', () => {
  const board = boardOf({
    osc: [],
    self: ['osc', 'self'],
    mux: ['osc', 'gate'],
    divider: ['mux'],
    gate: ['divider'],
    rx: ['osc', 'tx'],
    tx: ['osc', 'rx'],
  });
  expect(verdictOn(NOT_OWN_ANCESTOR, 'self', board).text).toEqual(['input 1 of self is itself']);
  expect(verdictOn(NOT_OWN_ANCESTOR, 'mux', board).text).toEqual([
    'input 1 of mux is gate, which comes from divider, which comes from mux',
  ]);
  expect(verdictOn(NOT_OWN_ANCESTOR, 'rx', board)).toEqual(PASSED);
});

describe('the requests that a clock is held to', () => {
  const answersOf = (round, requests) => new Map(requests.map((request) => [request, [round(request)]]));

  test('lie within its reach, and each gets another answer', () => {
    const requests = fc.array(fc.integer({ min: 1, max: 6e9 }), { maxLength: 60 });
    const holds = (parent, asked) => {
      const round = (rate) => Math.ceil(parent / Math.min(16, Math.ceil(parent / rate)));
      const answers = answersOf(round, [...asked, parent, Math.ceil(parent / 16)]);
      const chosen = requestsFrom(answers);
      expect(chosen.length).toBeGreaterThan(1);
      expect(chosen.filter((rate) => rate < (parent / 16) * 0.998 || rate > parent * 1.002)).toEqual([]);
      expect(new Set(chosen.map(round)).size).toBe(chosen.length);
    };
    fc.assert(fc.property(fc.integer({ min: 1e6, max: 2e9 }), requests, holds), { seed: 13, numRuns: 50 });
  });

  test('leave out those below a PLL that doubles whatever is too slow for it', () => {
    const answers = answersOf((rate) => (rate < 1e8 ? rate * 2 : rate), [1, 32_768, 65_536, 1e8, 2e9, 6e9]);
    expect([1, 65_536, 1e8, 5e8, 6e9].map(reachOf(answers))).toEqual([false, false, true, true, false]);
  });

  test('keep the request behind an answer that the driver goes back on', () => {
    const answers = new Map(
      Object.entries({ 5e7: 5e7, 74250000: 66_666_666, 66666666: 5e7, 1e8: 1e8 }).map(([request, answer]) => [
        Number(request),
        [answer],
      ]),
    );
    expect(requestsFrom(answers)).toContain(74_250_000);
  });
});

test('a violation moves to the clock at fault', () => {
  const [pll, divider] = boardOf({ pll: [], divider: ['pll'] }).clocks;
  const violation = { ...failed(['pll misses'], []), culprit: pll };
  const verdicts = placeBlame(new Map().set(pll, [PASSED]).set(divider, [violation]));
  expect([...verdicts.values()]).toEqual([violation, { status: 'skipped', reason: 'pll is at fault' }]);
});

test('a group with one signature is one failure that names the rest, and a few are each their own', () => {
  const { clocks } = boardOf(Object.fromEntries([...'edcbafg'].map((name) => [name, []])));
  const violationOf = ({ name }) => ({ ...failed([name], []), signature: name < 'f' ? 'many' : 'few' });
  const verdicts = [...mergeAlike(new Map(clocks.map((clock) => [clock, violationOf(clock)]))).values()];
  expect(verdicts.flatMap(({ text }) => text ?? [])).toEqual([
    'a',
    'So do 4 more clocks, which are skipped: b c d e',
    'f',
    'g',
  ]);
  expect(verdicts[0]).toEqual({ status: 'skipped', reason: 'it fails as a does' });
});

describe('a provider that did not run', () => {
  const node = { path: '/cru', strings: () => undefined };
  const drivers = ['drivers/clk/acme/chip.c'];
  function judge(failedProvider, failures = []) {
    const kernel = {
      board: {},
      objects: [],
      failures,
      candidates: [{ node, drivers: drivers.map((file) => ({ file })) }],
    };
    return judgeProbe({
      path: '/cru',
      drivers,
      board: { kernel, boot: { story: { probes: [] }, failedProviders: [{ node, cause: 'why', ...failedProvider }] } },
    });
  }

  test.each([
    [{ outcome: 'none' }, 'skipped'],
    [{ outcome: '-EPROBE_DEFER', driverFailed: true }, 'skipped'],
    [{ outcome: 'oops', driverFailed: true }, 'skipped'],
    [{ outcome: 'oops', driverFailed: true, lastRead: 0 }, 'crashed'],
    [{ outcome: '-EEXIST', driverFailed: true }, 'failed'],
  ])('with %j is %s', (failedProvider, status) => {
    expect(judge(failedProvider).status).toBe(status);
  });

  test.each(['chip.c', 'helper.c'])('fails if %s does not build', (file) => {
    const source = `drivers/clk/acme/${file}`;
    expect(judge({ outcome: 'none' }, [{ source, complaint: 'error: oh' }]).text).toEqual([
      `${source} does not build`,
      'error: oh',
    ]);
  });
});

test.each([
  ['/soc@0/bus@30000000/clock-controller@30380000', 'clock-controller@30380000'],
  ['/soc/bus@ff600000/system-controller@0/clock-controller', 'bus@ff600000:system-controller@0:clock-controller'],
  ['/clocks/xo', 'clocks:xo'],
])('the suite of %s is named %s', (path, name) => {
  expect(shortName(path)).toBe(name);
});

test("a clock's line is where it is defined, and not where it is a parent", () => {
  const source = [
    'LIST(parents) = { "pll",',
    '  "bus" };',
    'GATE(1, "uart", "bus"),',
    'DIV(2, "bus", "pll"),',
    '.name = "pll",',
  ];
  expect(['bus', 'pll', 'other'].map((name) => lineDefining(name, source.join('\n')))).toEqual([4, 5, undefined]);
});

test('a word may be a path in the tree or the name of a board there, and is otherwise left to be a glob', async () => {
  const [board, driver] = ['arch/riscv/boot/dts/acme/acme-evk.dts', 'drivers/clk/acme/chip.c'];
  const tree = scratch({ [board]: '', [driver]: '' });
  const find = (word) => findInTree(word, { tree });
  for (const word of ['acme-evk', 'acme-evk.dts', board, board.slice('arch/'.length)])
    expect(await find(word)).toEqual([join(tree, board)]);
  expect(await find(driver)).toEqual([join(tree, driver)]);
  for (const word of ['acme-evk*', 'clk-gate-test', 'suite.case', 'drivers/clk/none.c'])
    expect(await find(word)).toEqual([]);
});

test('--save_failures is refused on the model', () => {
  const { status, stderr } = kunit(['run', '--save_failures', 'found'], { cwd: scratch() });
  expect(stderr).toContain('--save_failures needs --kernel TREE');
  expect(status).toBe(2);
});
