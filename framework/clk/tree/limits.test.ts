import { expect, test } from 'vitest';
import { KernelOops, MemoryRegister } from '../../kernel/index.ts';
import { freshKernels, gate, pll } from '../fixtures/board.ts';
import * as clk from '../index.ts';
import { MAX_CLOCK_DEPTH, MAX_REQUEST_DEPTH } from './limits.ts';

freshKernels();

const { CLK_SET_RATE_PARENT } = clk;

/** Clocks c2 to c`length`, each below the one before. */
function chain(length, make) {
  return Array.from({ length: length - 1 }, (_, index) => make(`c${index + 2}`, `c${index + 1}`)).at(-1);
}

// Of the built-in types, this one puts the most frames on the stack for each request.
function heavy(name, parent) {
  const divider = { reg: new MemoryRegister(), shift: 0, width: 0 };
  const ops = { ...clk.clk_divider_ops, determine_rate: undefined };
  return clk.clk_hw_register_composite(null, name, [parent], null, null, divider, ops, null, null, CLK_SET_RATE_PARENT);
}

test('every walk works on a tree of the greatest depth', () => {
  const leaf = chain(MAX_CLOCK_DEPTH, (name, parent) => gate(name, parent, clk.CLK_OPS_PARENT_ENABLE));
  const root = pll('c1', 1);
  expect([clk.clk_prepare_enable(leaf.clk), clk.clk_set_rate(root.clk, 7), clk.clk_get_rate(leaf.clk)]).toEqual([
    0, 0, 7,
  ]);
  expect([clk.clk_hw_is_enabled(leaf), clk.clk_disable_unused(), clk.clk_save_context()]).toEqual([true, 0, 0]);
  expect(clk.clk_summary().split('\n')).toHaveLength(MAX_CLOCK_DEPTH + 4);
  expect(clk.clk_dump()).toContain(`"c${MAX_CLOCK_DEPTH}"`);
  expect(clk.clockTree()).toHaveLength(1);
  const blamed = [];
  clk.traceClocks(({ by }) => blamed.push(by[0].clock), ['refused']);
  clk.clk_rate_exclusive_get(leaf.clk);
  clk.clk_set_rate(root.clk, 8);
  expect(blamed).toEqual([`c${MAX_CLOCK_DEPTH}`]);
});

test('one more level is refused, whether it comes last or first', () => {
  chain(MAX_CLOCK_DEPTH + 1, gate);
  expect(() => gate('below', `c${MAX_CLOCK_DEPTH + 1}`)).toThrow(/"below" makes the clock tree more than 1000 clocks/);
  expect(() => pll('c1', 1)).toThrow(/"c2" makes the clock tree more than 1000 clocks deep/);
});

test('a request can be handed up as far as the limit, and no further', () => {
  pll('c1', 1);
  const leaf = chain(MAX_REQUEST_DEPTH, heavy);
  expect([clk.clk_set_rate(leaf.clk, 7), clk.clk_get_rate(leaf.clk)]).toEqual([0, 7]);
  const beyond = heavy('beyond', `c${MAX_REQUEST_DEPTH}`);
  expect(() => clk.clk_round_rate(beyond.clk, 9)).toThrow(/more than 256 clocks/);
  expect(clk.clk_round_rate(leaf.clk, 9)).toBe(9);
});

test('a cycle of parents is an oops that names it', () => {
  gate('a', 'c');
  gate('b', 'a');
  expect(() => gate('c', 'b')).toThrow(new KernelOops('stack overflow: a cycle of clock parents: a -> c -> b -> a'));
  expect(() => gate('self', 'self')).toThrow(/self -> self/);
});

test('so is a mux that could select its own child, once it asks or does', () => {
  pll('pll', 1);
  const mux = clk.clk_hw_register_mux(null, 'mux', ['pll', 'out'], CLK_SET_RATE_PARENT, new MemoryRegister(), 0, 1, 0);
  const out = gate('out', 'mux');
  expect(() => clk.clk_round_rate(mux.clk, 5)).toThrow(/a cycle of parents/);
  expect(() => clk.clk_set_parent(mux.clk, out.clk)).toThrow(/mux -> out -> mux/);
});
