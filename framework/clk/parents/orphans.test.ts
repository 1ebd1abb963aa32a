import { expect, test, vi } from 'vitest';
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

test('the work of registering does not grow with the number of waiting basic muxes', () => {
  const reg = new MemoryRegister();
  const read = vi.spyOn(MemoryRegister.prototype, 'read');
  for (let index = 0; index < 500; index++)
    clk.clk_hw_register_mux(null, `mux${index}`, ['late', 'never'], 0, reg, 0, 1, 0);
  pll('late', 1);
  expect(clk.clockTree()[0].children).toHaveLength(500);
  expect(read).toHaveBeenCalledTimes(3 * 500);
  read.mockRestore();
});

test.each([
  ['op', (read) => custom('mux', { get_parent: read }, { parent_names: ['a', 'b'] })],
  ['register', (read) => clk.clk_hw_register_mux(null, 'mux', ['a', 'b'], 0, { read, write() {} }, 0, 1, 0)],
])("an orphan with a driver's own %s is asked at every registration, though none of its inputs exists", (_, add) => {
  const read = vi.fn(() => 0);
  add(read);
  expect(read).toHaveBeenCalledTimes(2);
  pll('unrelated', 1);
  expect(read).toHaveBeenCalledTimes(3);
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
