import { expect, test } from 'vitest';
import { scanSource, stringsFor } from './scan-source.ts';

test('finds each way to match a compatible, and none in a comment or for a generic bus', () => {
  const { matches } = scanSource(`
    /* { .compatible = "acme,old" } */
    // { .compatible = "acme,older" }
    static const struct of_device_id ids[] = { { .compatible = "acme,a" }, { .compatible = "syscon" }, {} };
    CLK_OF_DECLARE_DRIVER(b,
        "acme,b", b_init);
    ACME_MATCH(c, "acme,c", c_data);
    pr_err("acme,d");
  `);
  expect(matches).toEqual([['acme,a'], ['acme,b'], ['acme,c']]);
});

test("a table that only finds another device's node is no match", () => {
  const { matches } = scanSource(`
    static const struct of_device_id pmc[] __initconst = { { .compatible = "acme,pmc" }, {} };
    static void init(void) { node = of_find_matching_node(NULL, pmc); }
    CLK_OF_DECLARE(a, "acme,car", init);
  `);
  expect(matches).toEqual([['acme,car']]);
});

test('a match has the options of the conditions around it', () => {
  const lines = [
    '#ifdef CONFIG_A',
    '"a"',
    '#if IS_ENABLED(CONFIG_B)',
    '"b"',
    '#endif',
    '#else',
    '"c"',
    '#endif',
    '"d"',
  ];
  const { matches } = scanSource(lines.map((line) => line.replace(/^"/, '.compatible = "')).join('\n'));
  expect(matches).toEqual([['a', 'CONFIG_A'], ['b', 'CONFIG_A', 'CONFIG_B'], ['c'], ['d']]);
});

test('finds what a file gives to others, and not what it keeps', () => {
  const { defines } = scanSource(
    [
      'const struct clk_ops acme_ops = {\n};',
      'struct clk_hw *\nacme_register(int id)\n{\n\treturn helper(id);\n}',
      'static int\nhelper(int id)\n{\n}',
      'static int count;',
      'extern int elsewhere;',
      'const u8 acme_table[] __initconst = { 1 };',
      'EXPORT_SYMBOL_GPL(acme_lock);',
      'core_initcall(acme_init);',
    ].join('\n'),
  );
  expect(defines.toSorted()).toEqual(['acme_lock', 'acme_ops', 'acme_register', 'acme_table']);
});

test.each([
  ['static struct i2c_driver chip = {};', 'I2C'],
  ['#include <linux/scmi_protocol.h>', 'firmware'],
  ['#include <linux/io.h>', undefined],
])('%s talks to %s', (text, what) => {
  expect(scanSource(text).talksTo).toBe(what);
});

test("a driver without a compatible is known by its device's name, which its parent has in that match's data", () => {
  const child = 'static struct platform_driver mm = { .driver = { .name = "clk-a-mm" } };';
  const parent = `
    static const struct data a_data = { .clk_driver = "clk-a-mm" };
    static const struct data b_data = { .clk_driver = "clk-b-mm" };
    ids[] = { { .compatible = "acme,a", .data = &a_data }, { .compatible = "acme,c" }, { .data = &b_data } };`;
  expect(scanSource(child).devices).toEqual(['clk-a-mm']);
  expect(stringsFor(parent, 'acme,a')).toEqual(['clk-a-mm']);
  expect(stringsFor(parent, 'acme,c')).toEqual(expect.arrayContaining(['clk-a-mm', 'clk-b-mm']));
});
