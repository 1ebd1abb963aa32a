/**
 * The part of a board's kernel that kbuild makes: everything but drivers/clk. It is the same for every board and
 * every patch to a driver, so it is built once.
 */

import { readC } from '../../build/c-source.ts';
import { extended } from '../../build/mirror.ts';
import type { KernelSpec } from '../../build/spec.ts';
import type { BoardSite } from '../site.ts';

const on = (...names: string[]): [string, string][] => names.map((name) => [`CONFIG_${name}`, 'y']);

/** Without SYSFS the kernel drops disabled nodes. VMAP_STACK turns an endless recursion into a clean crash. */
const REQUIRED = on(
  'COMMON_CLK',
  'OF',
  'SYSFS',
  'PRINTK',
  'BUG',
  'MFD_SYSCON',
  'RESET_CONTROLLER',
  'INDIRECT_IOMEM',
  'UML_TIME_TRAVEL_SUPPORT',
  'FRAME_POINTER',
  'VMAP_STACK',
);
const WANTED: [string, string][] = [
  ...on('EXPERT', 'COMPILE_TEST', 'NULL_CHAN', 'MULTIUSER'),
  ['CONFIG_KERNEL_STACK_ORDER', '4'],
];
/** What suites call, and boards do without. */
const FOR_THE_API = on('OF_OVERLAY', 'DEBUG_FS');

/** The clock framework and the register accessors join when a board's kernel is linked. */
const LINK_WITH_GAPS = 'CFLAGS_vmlinux += -Wl,--unresolved-symbols=ignore-all\n';

export function baseKernel({ tree, bits, additions, flavour }: BoardSite): KernelSpec {
  const { name = 'board', options = [], additions: endings = {} } = flavour?.base ?? {};
  return {
    name,
    bits,
    base: 'allnoconfig',
    overlay: new Map([
      extended(tree, 'Kconfig', readC('agent/c/Kconfig')),
      extended(tree, 'arch/um/Makefile', LINK_WITH_GAPS),
      ...Object.entries(endings).map(([path, text]) => extended(tree, path, text)),
      ['drivers/clk/Makefile', Buffer.from('\n')],
      ['lib/logic_iomem.c', Buffer.from('\n')],
    ]),
    wanted: new Map([...WANTED, ...(flavour?.base ? [] : FOR_THE_API), ...REQUIRED, ...options, ...additions]),
    required: new Map([...additions, ...options, ...REQUIRED]),
  };
}
