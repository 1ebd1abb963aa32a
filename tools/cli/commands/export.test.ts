import { expect, test } from 'vitest';
import { kunit, scratch } from '../../testing/front-door.ts';

const BUG = `# The sibling moves.
case sibling
  clock pll pll rate=24MHz
  clock pixel divider parents=pll width=4 flags=SET_RATE_PARENT
  clk_set_rate pixel 48MHz => 0
    expect pll rate=48MHz req_rate=24MHz

case other
  clock osc fixed-rate rate=1MHz
`;

const exporting = (content, ...args) =>
  kunit(['export', 'my-bug.clk', ...args], { cwd: scratch({ 'my-bug.clk': content }) });

test('prints a suite of every case, and says what it cannot check', () => {
  const { status, stdout, stderr } = exporting(BUG);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(stdout).toMatch(/^\/\/ SPDX-License-Identifier: GPL-2.0\n/);
  for (const part of [
    'obj-$(CONFIG_CLK_MY_BUG_KUNIT_TEST) += clk_my_bug_test.o',
    ' * The sibling moves.\n',
    ' *   line 6: pll req_rate=24MHz (private)\n',
    '\tKUNIT_EXPECT_EQ(test, clk_set_rate(pixel_hw->clk, 48000000), 0);\n',
    '\tKUNIT_EXPECT_EQ(test, clk_hw_get_rate(pll_hw), 48000000);\n',
    '\tKUNIT_CASE(clk_test_sibling),\n\tKUNIT_CASE(clk_test_other),\n',
  ]) {
    expect(stdout).toContain(part);
  }
});

test('takes one case, and --name', () => {
  const { stdout } = exporting(BUG, 'other', '--name', 'UART 2');
  expect(stdout).toContain('.name = "clk_uart_2",');
  expect(stdout).not.toMatch(/sibling|pll/);
});

test('reads a file as Windows saves it', () => {
  const saved = Buffer.from(`\ufeff${BUG.replaceAll('\n', '\r\n')}`, 'utf16le');
  expect(exporting(saved).stdout).toBe(exporting(BUG).stdout);
});

test.each([
  ['a malformed file', 'case a\n  clock x dividr\n', [], /my-bug.clk:2:11: unknown clock type/],
  ['a step that cannot be done', 'case a\n  clock x passthrough\n  fail x enable\n', [], /my-bug.clk:3: /],
  ['a file with no case', '# nothing\n', [], /my-bug.clk: it has no case/],
  ['an unknown case', BUG, ['siblin'], /did you mean.*sibling/i],
])('refuses %s', (_, content, args, message) => {
  expect(exporting(content, ...args)).toEqual({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
});
