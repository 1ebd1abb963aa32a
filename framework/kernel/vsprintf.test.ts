import { expect, test } from 'vitest';
import { DeviceNode } from '../of/live/device-node.ts';
import { toDevicetree } from '../of/to-devicetree.ts';
import { ERR_PTR, ULONG_MAX } from './index.ts';
import { vsprintf } from './vsprintf.ts';

const BOARD = '/dts-v1/; / { formats { uart@10 { compatible = "acme,uart", "ns16550"; }; }; };';
const root = DeviceNode.unflatten(toDevicetree(BOARD, 'board').root);
const uart = root.child('formats')?.child('uart@10');

// tools/linux/suites/fixtures/model/formats.c asks the same of the kernel.
test.each([
  ['18446744073709551615', '%lu', ULONG_MAX],
  ['ffffffffffffffff', '%lx', ULONG_MAX],
  ['-1', '%ld', ULONG_MAX],
  ['4800000000 505032704', '%llu %u', 4_800_000_000, 4_800_000_000],
  ['-2147483648', '%d', 2 ** 31],
  ['4294967295', '%u', -1],
  ['80000000', '%08x', 1 << 31],
  ['ff 65535 -1', '%hhx %hu %hhd', -1, -1, 255],
  ['0x0000001f 0X1F 0x0', '%#010x %#X %#x', 0x1f, 0x1f, 0],
  ['17 017 0', '%o %#o %#o', 15, 15, 0],
  ['-0005 +5  5 -005', '%05d %+d % d %.3d', -5, 5, 5, -5],
  ['5    |00000005|', '%-05d|%08.3d|', 5, 5],
  ['   7|7   |ab', '%*d|%*d|%.*s', 4, 7, -4, 7, 2, 'abc'],
  ['   ab|x  |100%', '%05s|%-3c|%d%%', 'ab', 120, 100],
  ['1', '%d', true],
  ['-EINVAL -1000', '%pe %pe', ERR_PTR(-22), ERR_PTR(-1000)],
  ['(null) (null)', '%s %pOF', null, null],
  ['0x0000000000001000', '%pa', 0x1000n],
  ['[] /formats/uart@10', '[%pOF] %pOF', root, uart],
  ['uart uart@10 uart:acme,uart', '%pOFn %pOFP %pOFnc', uart, uart, uart],
  ['"acme,uart","ns16550"', '%pOFC', uart],
])('gives %j for %j, as the kernel does', (wanted, format, ...args) => {
  expect(vsprintf(format, args)).toBe(wanted);
});

test.each([
  ['100%% of %d', '100%% of %d\n'],
  ['1 and %d', '%d and %d', 1],
  ['1 2 null', '%d\n', 1, 2, null],
  ['0.5 NaN text', '%d %lu %x', 0.5, Number.NaN, 'text'],
  ['{ a: 1 }', '%s', { a: 1 }],
])('gives %j for %j, which C could not ask', (wanted, format, ...args) => {
  expect(vsprintf(format, args)).toBe(wanted);
});
