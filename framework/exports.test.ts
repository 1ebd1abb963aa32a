import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as clk from './clk/index.ts';
import * as device from './device/index.ts';
import * as kernel from './kernel/index.ts';
import * as of from './of/index.ts';

const names = Object.keys({ ...clk, ...device, ...kernel, ...of }).sort();

// The index files export some modules whole, so a helper that one of those shares becomes public unnoticed.
test('the only exports that are not named as in C are those that the manual explains', () => {
  const own = names.filter((name) => /^MAX_|[a-z][A-Z]/.test(name));
  expect(own).toEqual([
    'KernelOops',
    'MemoryRegister',
    'attachRegister',
    'clockState',
    'clockTree',
    'failClockOp',
    'healClockOp',
    'loadBaseTree',
    'traceClocks',
  ]);
  const manual = readFileSync(new URL('../docs/clk-api.md', import.meta.url), 'utf8');
  expect(own.filter((name) => !manual.includes(name))).toEqual([]);
});
