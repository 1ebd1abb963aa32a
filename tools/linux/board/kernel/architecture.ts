/** What drivers expect of their own architecture's folder in arch/, which user-mode Linux does not have. */

import { pathOfC } from '../../build/c-source.ts';
import type { Architecture } from '../../tree/nodes.ts';
import type { DriverMatch } from '../../tree/source-index.ts';

interface StartUp {
  /** A board gets it if it has a driver whose path matches. */
  readonly drivers: RegExp;
  /** In board/c/arch. It makes the calls that arch/ makes around `of_clk_init()`. */
  readonly file: string;
  /** The chips that a kernel for this vendor is usually built for. */
  readonly chips?: readonly string[];
}

const START_UPS: readonly StartUp[] = [
  { drivers: /^drivers\/clk\/qcom\/(krait-cc|clk-cpu-)/, file: 'qcom.c' },
  { drivers: /^drivers\/clk\/zynq\//, file: 'zynq.c' },
  {
    drivers: /^drivers\/clk\/ti\/(?!adpll)/,
    file: 'ti.c',
    chips: [
      'ARCH_OMAP2',
      'ARCH_OMAP3',
      'ARCH_OMAP4',
      'SOC_OMAP5',
      'SOC_DRA7XX',
      'SOC_AM33XX',
      'SOC_AM43XX',
      'SOC_TI81XX',
    ],
  },
];

const pathOf = (name: string): string => pathOfC(`board/c/arch/${name}`);

export const isStartUp = (file: string): boolean => file.startsWith(pathOf(''));

/** They are built like one more driver. */
export function startUpsFor(drivers: readonly DriverMatch[]): DriverMatch[] {
  return START_UPS.filter((one) => drivers.some(({ file }) => one.drivers.test(file))).map(({ file, chips = [] }) => ({
    file: pathOf(file),
    options: chips.map((chip) => `CONFIG_${chip}`),
    talksTo: undefined,
  }));
}

/** For a header that user-mode Linux lacks: ours, if the real one holds assembly, and otherwise the real one. */
export const headersOf = (architecture: Architecture): string[] =>
  [pathOf('include'), `$(srctree)/arch/${architecture}/include`].map((folder) => `-idirafter${folder}`);

/** For a file that has failed to build without them. */
export const barriersFor = (complaint: string): string[] =>
  /\b(dmb|dsb|isb)\b/.test(complaint) ? ['-include', pathOf('include/barriers.h')] : [];
