/** What every kind of kernel needs in addition when it has 32 bits. */

import { readC } from './c-source.ts';
import { checkEmulator, hostRefuses32Bits } from './emulator.ts';
import { appended, withCode } from './mirror.ts';
import type { KernelSpec } from './spec.ts';

const WRAPS = 'CFLAGS_vmlinux += -Wl,--wrap,os_early_checks,--wrap,mmap64\n';

export function with32BitSupport(spec: KernelSpec, tree: string): KernelSpec {
  if (spec.bits === 64) return spec;
  const isEmulated = hostRefuses32Bits();
  if (isEmulated) checkEmulator();
  const names = ['null-page.c', ...(isEmulated ? ['emulated.c'] : [])];
  const files = Object.fromEntries(names.map((name) => [name, readC(`build/c/${name}`)]));
  const overlay = withCode(spec.overlay, tree, 'kunit-ts-i386', files);
  return { ...spec, overlay: isEmulated ? appended(overlay, tree, 'arch/um/Makefile', WRAPS) : overlay };
}
