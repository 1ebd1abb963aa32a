import { expect, test } from 'vitest';
import { SEAM_CALLS } from '../../../../framework/kernel/seam.ts';
import * as board from '../../../../suites/api/board.ts';
import * as clk from '../../../../suites/api/clk.ts';
import * as of from '../../../../suites/api/of.ts';
import { ANSWERS } from './index.ts';

/** C's macros that only build a value or read a field, and the harness's helpers, which call the rest. */
const ASKS_NO_KERNEL = new RegExp(
  `^(${`
  [A-Z].* .*_kunit kunit_.* board_(test_suite|clk_names|address) clk_div_mask
  dev_(dbg|err|err_probe|info|warn|name|set_name|of_node|[gs]et_drvdata|get_platdata) platform_[gs]et_.*
  (of_)?device_get_match_data of_match_device of_node_(get|put) platform_device_put resource_size
  devm_ioremap of_iomap ioremap attachRegister (readl|writel)(_relaxed)? io(read|write)32be printk notifier_(from|to)_errno
  [su](8|16|32|64) sh[lr] (upper|lower)_32_bits sign_extend32 (__)?ffs fls(64)? ilog2 is_power_of_2 order_base_2 gcd clamp
  abs_diff do_div div(64)?_u(64|l) mul_u64_u32_shr mult_frac round(up|down)`
    .trim()
    .split(/\s+/)
    .join('|')})$`,
);

// One that had none would give the model's answer in a real kernel's name.
test('each function that a suite can import has a seam, or asks no kernel', () => {
  const functions = Object.entries({ ...clk, ...of, ...board }).filter(([, value]) => typeof value === 'function');
  expect(functions.length).toBeGreaterThan(500);
  expect(functions.map(([name]) => name).filter((name) => !SEAM_CALLS.has(name) && !ASKS_NO_KERNEL.test(name))).toEqual(
    [],
  );
});

test('each seam has an answer from the kernel', () => {
  expect([...SEAM_CALLS].filter((name) => !ANSWERS.has(name))).toEqual([]);
});
