import { expect, test } from 'vitest';
import { affectedSymbols, chipsOfEdits } from './affected-symbols.ts';

const SOURCE = `#include <x.h>

static int helper(int a)
{
	int b = a;

	return b + 1;
}

static int set_fast(void)
{
	return helper(1);
}

static int set_slow(void)
{
	return 0;
}

const struct clk_ops fast_ops = {
	.set_rate = set_fast,
};
EXPORT_SYMBOL_GPL(fast_ops);

const struct clk_ops slow_ops = {
	.set_rate = set_slow,
};
`;

test('an edit reaches what uses it, and nothing else', () => {
  const affected = affectedSymbols(SOURCE, SOURCE.replace('b + 1', 'b + 2'));
  expect(['helper', 'set_fast', 'fast_ops', 'set_slow', 'slow_ops'].filter((name) => affected.has(name))).toEqual([
    'helper',
    'set_fast',
    'fast_ops',
  ]);
});

test('an edit belongs to the chips whose data reach it', () => {
  const driver = `${SOURCE}
static const struct of_device_id ids[] = {
	{ .compatible = "acme,plain" },
	{ .compatible = "acme,fast", .data = (void *)&fast_ops.first },
	{ .compatible = "acme,slow", .data = &slow_ops },
};

CLK_OF_DECLARE(early, "acme,early", set_fast);
`;
  const chips = (from, to) => Object.fromEntries(chipsOfEdits(driver, driver.replace(from, to)));
  expect(chips('b + 1', 'b + 2')).toEqual({ helper: ['acme,fast', 'acme,early'] });
  expect(chips('return 0', 'return 1')).toEqual({ set_slow: ['acme,slow'] });
  expect(chips('acme,plain', 'acme,simple')).toEqual({});
});

test('a comment reaches nothing', () => {
  expect([...affectedSymbols(SOURCE, SOURCE.replace('return 0;', 'return 0; /* slow_ops */'))]).toEqual([]);
});
