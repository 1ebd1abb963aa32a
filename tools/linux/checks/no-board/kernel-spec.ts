/** The kernel that scenarios run on: the clk core with our probe in it, and the exported suites. */

import { readC } from '../../build/c-source.ts';
import { allOn, type Options } from '../../build/kernel-config.ts';
import { appended, withCode } from '../../build/mirror.ts';
import type { KernelSpec } from '../../build/spec.ts';
import type { WordSize } from '../../settings.ts';
import type { Landmark } from '../../tree/folders.ts';
import type { PatchedTree } from '../../tree/patched-tree.ts';
import { probeHeaders, probeSource } from './probe.ts';

export interface SuiteSource {
  readonly fileName: string;
  readonly text: string;
  /** For the compiler, after the kernel's own. */
  readonly flags?: string;
}

export const SCENARIOS_NEED: readonly Landmark[] = [
  ['drivers/clk/clk.c', 'it is not a whole Linux source tree'],
  ['include/kunit/clk.h', 'it is older than Linux 6.12, which brought the clk test helpers'],
];

const CLK = 'drivers/clk';
/** The two tracing options are the least that brings trace points. VMAP_STACK is for machine/c/overflow.c. */
const NEEDED = allOn([
  'COMMON_CLK',
  'OF',
  'OF_OVERLAY',
  'KUNIT',
  'KUNIT_AUTORUN_ENABLED',
  'STDERR_CONSOLE',
  'NULL_CHAN',
  'FTRACE',
  'ENABLE_DEFAULT_TRACERS',
  'VMAP_STACK',
]);
/** EXPERT lets `allnoconfig` leave out block devices, /proc and the like, which are a quarter of the build. */
const LEAN = allOn(['EXPERT', 'PRINTK', 'BUG', 'DEBUG_BUGVERBOSE', 'KALLSYMS', 'MULTIUSER', 'SYSFS', 'SLUB_DEBUG']);

/** Without one of these a check would pass unmade, so no addition may turn it off. */
const INDISPENSABLE = allOn(['COMMON_CLK', 'KUNIT', 'TRACEPOINTS', 'PRINTK', 'BUG']);

export function scenarioKernel(
  { tree, changes }: PatchedTree,
  suites: readonly SuiteSource[],
  additions: Options,
  bits: WordSize,
): KernelSpec {
  const rules = suites.map(({ fileName, flags = '' }) => {
    const object = fileName.replace(/c$/, 'o');
    return `obj-y += ${object}\nCFLAGS_${object} := ${flags}\n`;
  });
  const guarded = withCode(changes, tree, 'kunit-ts', {
    'overflow.c': readC('machine/c/overflow.c'),
    'compat.h': readC('agent/c/compat.h'),
  });
  const probed = appended(guarded, tree, `${CLK}/clk.c`, probeSource());
  return {
    name: 'scenarios',
    bits,
    base: 'allnoconfig',
    // The user's options may depend on what would be left out.
    wanted: new Map([...NEEDED, ...(additions.size > 0 ? additions : LEAN)]),
    required: new Map([...additions, ...INDISPENSABLE]),
    overlay: new Map([
      ...appended(probed, tree, `${CLK}/Makefile`, rules.join('')),
      ...[...probeHeaders(), ...suites].map(({ fileName, text }): [string, Buffer] => [
        `${CLK}/${fileName}`,
        Buffer.from(text),
      ]),
    ]),
  };
}
