import { expect, test } from 'vitest';
import { scratch } from '../../../testing/front-door.ts';
import { kunitOnLinux } from '../../../testing/linux.ts';

const run = (args, files) => kunitOnLinux(['run', ...args, '--raw_output=kunit'], { cwd: scratch(files) });

test.each([
  ['a vote that counts only while it is on', 'msm8916-mtp', 'rounded_rate_is_set', /qdss_clk # SKIP it takes/],
  ['inputs that only a firmware knows', 'k3-am625-sk', 'assignments_are_met', /SKIP only the real firmware/],
  ['registers that an index selects', 'at91-sama7g5ek', 'changes_no_other_clock', /^ +ok \d+ ddrpll_divpmcck$/m],
  ['bits that read as their opposite', 'imx6q-sabresd', 'changes_no_other_clock', /^ +ok \d+ usdhc4_sel$/m],
  ['a bit that says a block is there', 'imx8ulp-evk', 'consumers_get_their_clocks', /^ +ok \d+ serial@293a0000$/m],
])('no failure comes of %s', (_, board, law, line) => {
  expect(run([board, `*.${law}`]).stdout).toMatch(line);
});

const DRIVER = `#include <linux/clk-provider.h>
#include <linux/platform_device.h>
#include <linux/pm_domain.h>
static int rates[2] = { 1000, 2000 };
static volatile int which = 1;
static int probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct device *a = dev_pm_domain_attach_by_id(dev, 0), *b = dev_pm_domain_attach_by_id(dev, 1);

	if (IS_ERR_OR_NULL(a) || IS_ERR_OR_NULL(b) || a->pm_domain == b->pm_domain)
		return -EINVAL;
	if (IS_ERR(devm_platform_ioremap_resource(pdev, 0)))
		return -ENOMEM;
	return devm_of_clk_add_hw_provider(dev, of_clk_hw_simple_get,
					   devm_clk_hw_register_fixed_rate(dev, "out", NULL, 0, rates[which]));
}
static const struct of_device_id ids[] = { { .compatible = "widget,w1" }, {} };
static struct platform_driver w1 = { .probe = probe, .driver = { .name = "w1", .of_match_table = ids } };
builtin_platform_driver(w1);
`;
const BOARD = `/dts-v1/; / { #address-cells = <1>; #size-cells = <1>;
  power: power { #power-domain-cells = <1>; };
  w1@1000 { compatible = "widget,w1"; reg = <0x1000 4>; #clock-cells = <0>; power-domains = <&power 1>, <&power 2>; };
};`;

test('two power domains of one stand-in are two', () => {
  const { stdout, status } = run(['w1.c', 'w1.dts'], { 'w1.c': DRIVER, 'w1.dts': BOARD });
  expect([stdout, status]).toEqual([expect.stringContaining('ok 2 no_bug_in_probe'), 0]);
});

test('a bug in a probe that goes on to succeed fails a case of its own', () => {
  const files = { 'w1.c': DRIVER.replace('which = 1', 'which = 2'), 'w1.dts': BOARD };
  const { stdout, status } = run(['w1.c', 'w1.dts'], files);
  expect(stdout).toMatch(/^ +ok 1 probes\n.*\n.*goes out of bounds at .*w1\.c:\d+.*\n +not ok 2 no_bug_in_probe/m);
  expect(status).toBe(1);
});
