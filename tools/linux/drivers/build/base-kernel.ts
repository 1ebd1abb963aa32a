/**
 * The part of a board's kernel that kbuild makes: everything but drivers/clk. It is the same for every board and
 * every patch to a driver, so it is built once.
 */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Options } from '../../build/kernel-config.ts';
import type { KernelSpec, WordSize } from '../../build/spec.ts';
import { readC } from '../../c-source.ts';

const on = (...names: string[]): [string, string][] => names.map((name) => [`CONFIG_${name}`, 'y']);

/** Without SYSFS the kernel drops disabled nodes. VMAP_STACK turns an endless recursion into a clean crash. */
const REQUIRED = on(
  ...['COMMON_CLK', 'OF', 'SYSFS', 'PRINTK', 'BUG', 'MFD_SYSCON', 'RESET_CONTROLLER', 'INDIRECT_IOMEM'],
  ...['UML_TIME_TRAVEL_SUPPORT', 'FRAME_POINTER', 'VMAP_STACK'],
);
const WANTED: [string, string][] = [
  ...on('EXPERT', 'COMPILE_TEST', 'NULL_CHAN', 'MULTIUSER'),
  ['CONFIG_KERNEL_STACK_ORDER', '4'],
];

/** The clock framework and the register accessors join when a board's kernel is linked. */
const LINK_WITH_GAPS = '\nCFLAGS_vmlinux += -Wl,--unresolved-symbols=ignore-all\n';

export function baseKernel(tree: string, name: string, bits: WordSize, additions: Options): KernelSpec {
  const extended = (path: string, more: string): [string, Buffer] => [
    path,
    Buffer.concat([readFileSync(join(tree, path)), Buffer.from(more)]),
  ];
  return {
    name,
    bits,
    base: 'allnoconfig',
    overlay: new Map([
      extended('Kconfig', readC('board/Kconfig')),
      extended('arch/um/Makefile', LINK_WITH_GAPS),
      ['drivers/clk/Makefile', Buffer.from('\n')],
      ['lib/logic_iomem.c', Buffer.from('\n')],
    ]),
    wanted: new Map([...WANTED, ...REQUIRED, ...additions]),
    required: new Map([...additions, ...REQUIRED]),
  };
}
