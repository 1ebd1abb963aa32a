import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { EIO, MemoryRegister, MHZ } from '../../kernel/index.ts';
import { custom, freshKernels, gate, pll } from '../fixtures/board.ts';
import * as clk from '../index.ts';

freshKernels();

const RECORDED = readFileSync(new URL('../fixtures/6.12-board.txt', import.meta.url), 'utf8');

function buildBoard() {
  clk.clk_hw_register_fixed_rate_with_accuracy(null, 'osc', null, 0, 24 * MHZ, 50);
  const get_duty_cycle = (_hw, duty) => Object.assign(duty, { num: 1, den: 4 }) && 0;
  pll('pll', 1188 * MHZ, { get_phase: () => 90, get_duty_cycle }, { parent_names: ['osc'] });
  clk.clk_hw_register_mux(null, 'uart_sel', ['osc', 'pll'], 0, new MemoryRegister(1), 0, 1, 0);
  clk.clk_hw_register_divider(null, 'uart_div', 'uart_sel', 0, new MemoryRegister(0x17), 0, 8, 0);
  const serial = clk.clk_hw_get_clk(gate('uart', 'uart_div', 0), 'serial');
  gate('stray', 'absent', 0);
  clk.clk_prepare_enable(serial);
  clk.clk_rate_exclusive_get(serial);
}

test('clk_summary is byte for byte what Linux 6.12 printed for the same board', () => {
  buildBoard();
  expect(clk.clk_summary()).toBe(RECORDED);
});

test('clk_orphan_summary has the heading and the orphans alone', () => {
  buildBoard();
  const lines = RECORDED.split('\n');
  expect(clk.clk_orphan_summary()).toBe([...lines.slice(0, 3), ...lines.slice(-2)].join('\n'));
});

test('clk_dump nests children in their parents, and prints ULONG_MAX in full', () => {
  buildBoard();
  expect(JSON.parse(clk.clk_dump()).osc.pll).toMatchObject({
    phase: 90,
    duty_cycle: 25_000,
    uart_sel: { uart_div: {} },
  });
  expect(clk.clk_orphan_dump()).toBe(
    '{"stray": { "enable_count": 0,"prepare_count": 0,"protect_count": 0,"rate": 0,"min_rate": 0,' +
      '"max_rate": 18446744073709551615,"accuracy": 0,"phase": 0,"duty_cycle": 50000}}\n',
  );
});

test('what the hardware cannot tell is marked as unknown', () => {
  clk.failClockOp(custom('shy', { enable: () => 0, get_phase: () => 0 }), 'get_phase', -EIO);
  expect(clk.clk_summary()).toMatch(/ ----- 50000 +\? /);
  expect(JSON.parse(clk.clk_dump()).shy).not.toHaveProperty('phase');
});

test('possible parents are named as well as they can be', () => {
  const parent_data = [{ hw: pll('there', 1) }, { name: 'global' }, { fw_name: 'xo' }, { index: -1 }];
  const mux = custom('mux', { get_parent: () => 0 }, { parent_data });
  expect(clk.clk_possible_parents(mux)).toBe('there global <xo>(fw) (missing)\n');
});
