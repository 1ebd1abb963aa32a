import { expect, test } from 'vitest';
import { EBUSY, EINVAL, EIO } from '../../kernel/index.ts';
import { freshKernels, gate, pll } from '../fixtures/board.ts';
import * as clk from '../index.ts';

freshKernels();

function record(points) {
  const events = [];
  return { events, stop: clk.traceClocks((event) => events.push(event), points) };
}

const party = (clock, con_id) => ({ clock, consumer: { dev_id: null, con_id, provider: false } });

test('each listener hears its own points, until it stops', () => {
  const hw = pll('pll', 1);
  const [some, all] = [record(['clk_enable', 'clk_disable']), record()];
  clk.clk_prepare_enable(hw.clk);
  all.stop();
  clk.clk_disable(hw.clk);
  expect(some.events).toEqual(['clk_enable', 'clk_disable'].map((point) => ({ point, clock: 'pll' })));
  expect(all.events.map(({ point }) => point).filter((point) => point.startsWith('clk_'))).toEqual([
    'clk_prepare',
    'clk_prepare_complete',
    'clk_enable',
    'clk_enable_complete',
  ]);
});

test('a misspelt point is refused', () => {
  expect(() => record(['clk_set_rates'])).toThrow('did you mean "clk_set_rate"?');
});

test('requests nest, say who asked, and end even when they fail', () => {
  clk.failClockOp(pll('pll', 1), 'determine_rate');
  const leaf = gate('leaf', 'pll');
  const { events } = record(['clk_rate_request_start', 'clk_rate_request_done']);
  clk.clk_round_rate(leaf.clk, 5);
  expect(events.map(({ clock, asker, error }) => [clock, asker, error])).toEqual([
    ['leaf', null, undefined],
    ['pll', 'leaf', undefined],
    ['pll', 'leaf', -EIO],
    ['leaf', null, -EIO],
  ]);
});

test('a clamp names the consumer whose limit was handed up', () => {
  pll('pll', 1);
  const leaf = gate('leaf', 'pll');
  clk.clk_set_max_rate(clk.clk_hw_get_clk(leaf, 'camera'), 100);
  const { events } = record(['rate_clamped']);
  clk.clk_round_rate(leaf.clk, 500);
  expect(events).toMatchObject([{ clock: 'pll', rate: 500, to: 100, limit: 'max', by: party('leaf', 'camera') }]);
});

test('a refusal names the holder below, or the owner of the other range', () => {
  const root = pll('pll', 1);
  const audio = clk.clk_hw_get_clk(gate('leaf', 'pll'), 'audio');
  clk.clk_set_max_rate(clk.clk_hw_get_clk(root, 'thermal'), 100);
  clk.clk_rate_exclusive_get(audio);
  const { events } = record(['refused']);
  expect([clk.clk_set_rate(root.clk, 5), clk.clk_set_min_rate(root.clk, 200)]).toEqual([-EBUSY, -EINVAL]);
  expect(events).toMatchObject([
    { reason: 'protected', by: [party('leaf', 'audio')] },
    { reason: 'disjoint-range', by: [party('pll', 'thermal')] },
  ]);
});

test("a snapshot shows each consumer's holds, and calls no driver", () => {
  let reads = 0;
  const hw = pll('pll', 1, { recalc_rate: () => ++reads }, { flags: clk.CLK_GET_RATE_NOCACHE });
  const uart = clk.clk_hw_get_clk(hw, 'uart');
  clk.clk_prepare_enable(uart);
  expect(clk.clockTree()).toMatchObject([
    {
      name: 'pll',
      rate: 1,
      consumers: [
        { con_id: 'uart', enable_count: 1 },
        { provider: true, enable_count: 0 },
      ],
    },
  ]);
  expect(reads).toBe(1);
});
