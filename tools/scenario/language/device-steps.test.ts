import { describe, expect, test } from 'vitest';
import { kunit, ROOT, scratch } from '../../testing/front-door.ts';
import { parseScenario } from './parse.ts';

const OPENING = 'case a\n  node osc\n  device uart node=osc\n  clock xtal fixed-rate rate=1MHz\n';
const on = (command, steps) => kunit([command, 'a.clk'], { cwd: scratch({ 'a.clk': `${OPENING}${steps}\n` }) });

test('each way to wire a clock up runs on the model', () => {
  const { status, stdout } = kunit(['run', `${ROOT}/tools/scenario/export/fixtures/wired.clk`]);
  expect([status, stdout]).toEqual([0, expect.stringContaining('passed: 6')]);
});

test.each([
  ['node gcc clocks=osk', '5:17: unknown node "osk"'],
  ['node gcc parent=gcc', 'unknown node "gcc"'],
  ['node gcc clocks=osc:1:2', 'expected NODE, NODE:NUMBER or none'],
  ['node gcc cells=2', 'unknown number of cells "2"'],
  ['node osc cells=1', 'only the first line for the node "osc" can give its cells'],
  ['node none', 'cannot be "none"'],
  ['node a/b', 'is made of letters, digits'],
  ['node gcc assigned-clock-rates=5GHz', 'out of range'],
  ['device uart', 'there is a device "uart" already'],
  ['device eighteen_letters_x', 'at most 17 characters'],
  ['clock g gate device=uart node=osc', 'takes device or node, not both'],
  ['clock g gate parents=xtal parent_data=index(0)', 'takes parents or parent_data, not both'],
  ['clock g composite node=osc', 'unknown composite key "node"'],
  ['clock g gate parent_data=xtal', 'expected the likes of fw_name(ID)+name(CLOCK)'],
  ['clock g gate parent_data=fwname(a)', 'unknown member of clk_parent_data "fwname"'],
  ['clock g gate parent_data=index(0)+index(1)', 'index is given twice'],
  ['clock g gate parent_data=hw(late)\nclock late gate', 'only a pll allows'],
  ['of_clk_add_hw_provider osc hws=xtal,pll', 'unknown clock "pll"'],
  ['of_clk_add_hw_provider osc xtal', 'expected KEY=VALUE'],
  ['of_clk_get xtal osc 0', 'the name "xtal" is in use'],
  ['clk_get_for bus i2c none', 'unknown device "i2c"'],
  ['clkdev_hw_create e xtal a none\nclkdev_drop e\nclkdev_drop e', 'unknown lookup "e"'],
])('%s is refused', (steps, reason) => {
  expect(() => parseScenario('a.clk', `${OPENING}${steps}\n`)).toThrow(reason);
});

describe('a handle from a lookup', () => {
  test('cannot be used if the lookup failed', () => {
    const { status, stdout } = on('run', 'clk_get_for bus uart none\nclk_prepare bus');
    expect([status, stdout]).toEqual([1, expect.stringContaining('the lookup for "bus" gave no clock')]);
  });

  test('cannot be looked up again while it is held', () => {
    const { status, stdout } = on('run', 'clkdev_hw_create e xtal a none\nclk_get_sys h none a\nclk_get_sys h none a');
    expect([status, stdout]).toEqual([1, expect.stringContaining('the name "h" is in use')]);
  });
});

describe.each([
  ['a provider', 'of_clk_add_hw_provider osc hws=xtal', 'of_clk_del_provider osc'],
  ['a clkdev entry', 'clkdev_hw_create e xtal a none', 'clkdev_drop e'],
  ["a clock's parent data", 'clock g mux parent_data=name(x),hw(xtal) width=1', 'clk_unregister g'],
])('unregistering a clock that %s points at', (what, pointing, undoing) => {
  test('ends a recording, and is left out of an export', () => {
    const steps = `${pointing}\nclk_unregister xtal`;
    expect(on('record', steps).stderr).toContain(`${what} keeps pointing at the clock that it frees`);
    expect(on('export', steps).stdout).toMatch(/freed\s.*if \(!may_crash\(test\)\)/s);
  });

  test('is harmless once it no longer does', () => {
    expect(on('record', `${pointing}\n${undoing}\nclk_unregister xtal`)).toMatchObject({ status: 0, stderr: '' });
  });
});
