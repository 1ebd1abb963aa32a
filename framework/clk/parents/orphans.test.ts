import { expect, test } from 'vitest';
import { MemoryRegister } from '../../kernel/index.ts';
import { custom, freshKernels, gate, pll } from '../fixtures/board.ts';
import * as clk from '../index.ts';

freshKernels();

test('orphans are adopted newest first, whatever each waited for', () => {
  const parent = { init: { name: 'parent', ops: {} } };
  const reg = new MemoryRegister();
  pll('other', 1);
  gate('by_name', 'parent');
  custom('by_hw', {}, { parent_hws: [parent] });
  clk.clk_hw_register_mux(null, 'half_ready', ['parent', 'other'], 0, reg, 0, 1, 0);
  gate('by_name_too', 'parent');
  const adopted = [];
  clk.traceClocks(({ clock }) => adopted.push(clock), ['adopted']);
  clk.clk_hw_register(null, parent);
  expect(adopted).toEqual(['by_name_too', 'half_ready', 'by_hw', 'by_name']);
});

test('the work of registering does not grow with the number of waiting orphans', () => {
  let tries = 0;
  const ops = { get_parent: () => ++tries && 0 };
  for (let index = 0; index < 500; index++) custom(`mux${index}`, ops, { parent_names: ['late', 'never'] });
  pll('late', 1);
  expect(clk.clockTree()[0].children).toHaveLength(500);
  expect(tries).toBe(3 * 500);
});

test('an orphan whose register selects a clock that is there is adopted at any registration', () => {
  const reg = new MemoryRegister();
  const mux = clk.clk_hw_register_mux(null, 'mux', ['absent', 'there'], 0, reg, 0, 1, 0);
  pll('there', 1);
  reg.value = 1;
  expect(clk.clockState(mux).parent).toBe(null);
  pll('unrelated', 1);
  expect(clk.clockState(mux).parent).toBe('there');
});
