import { randomInt } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../../../testing/front-door.ts';
import { BUILD_DIR, kunitOnLinux } from '../../../testing/linux.ts';

/** Its PLL stands still until the start has given it a multiplier. */
const driver = (shift) => `// SPDX-License-Identifier: GPL-2.0
#include <linux/clk-provider.h>
#include <linux/io.h>
#include <linux/of_address.h>
static void __iomem *reg;
static unsigned long recalc(struct clk_hw *hw, unsigned long parent) { return parent * (readl(reg) >> ${shift} & 0xff); }
static const struct clk_ops ops = { .recalc_rate = recalc };
static struct clk_hw hw = { .init = CLK_HW_INIT("pll", "osc", &ops, 0) };
static void __init init(struct device_node *np)
{
	reg = of_iomap(np, 0);
	of_clk_hw_register(np, &hw);
	of_clk_add_hw_provider(np, of_clk_hw_simple_get, &hw);
}
CLK_OF_DECLARE(acme, "acme,stored-pll", init);
`;

const board = (crystal, address) => `/dts-v1/;
/ {
  #address-cells = <1>;
  #size-cells = <1>;
  osc: osc { compatible = "fixed-clock"; #clock-cells = <0>; clock-frequency = <${crystal}>; };
  pll@${address.toString(16)} { compatible = "acme,stored-pll"; reg = <${address} 4>; #clock-cells = <0>; clocks = <&osc>; };
};
`;

/** The starts that are stored for a PLL at this address, which no other test or earlier run has. */
function startsFor(address) {
  const cache = join(BUILD_DIR, 'kernel-cache');
  const records = readdirSync(cache)
    .filter((name) => name.startsWith('start-'))
    .flatMap((key) => readdirSync(join(cache, key), { recursive: true }).map((file) => join(cache, key, file)))
    .filter((file) => file.endsWith('/record'));
  return records.filter((file) => readFileSync(file, 'utf8').includes(`"address":${address},`));
}

test('a start is found once, and again when anything that it depends on changes', () => {
  const address = randomInt(0x1000, 0x7ffff) * 0x1000;
  const cwd = scratch({ 'acme.c': driver(0), 'a.dts': board(24_000_000, address) });
  const edit = (file, text) => writeFileSync(join(cwd, file), text);
  function run(rate, opening = '', ...flags) {
    edit('a.clk', `board a.dts\ndriver acme.c\n${opening}\ncase starts\n  expect pll rate=${rate}\n`);
    const { status, stdout, stderr } = kunitOnLinux(['run', 'a.clk', ...flags], { cwd });
    expect(status, stdout + stderr).not.toBe(2);
    return [status, startsFor(address).length];
  }

  expect(run('1200MHz')).toEqual([0, 1]);
  expect(run('1200MHz'), 'the same again').toEqual([0, 1]);
  expect(run('1201MHz'), 'no verdict is stored').toEqual([1, 1]);

  edit('acme.c', driver(8));
  expect(run('1200MHz'), 'the driver').toEqual([0, 2]);
  edit('a.dts', board(12_000_000, address));
  expect(run('1200MHz'), 'the devicetree').toEqual([0, 3]);
  edit('a.hw', 'for acme,stored-pll\n  start pll 600MHz\n');
  expect(run('600MHz', '', '--hardware=a.hw'), 'a rule').toEqual([0, 4]);
  edit('a.hw', 'for acme,another\n  start pll 600MHz\n');
  expect(run('1200MHz', '', '--hardware=a.hw'), 'whom the rule is for').toEqual([0, 5]);
  expect(run('24MHz', `register ${address} 0x200`), 'a register').toEqual([0, 6]);
  expect(run('1200MHz', '', '--kernel_args=clk_ignore_unused'), "the kernel's arguments").toEqual([0, 7]);
  expect(run('0', 'bare')[0], 'a bare start').toBe(0);
});
