/** The base kernel in which a use after free shows. */

import type { Flavour } from '../../board/site.ts';
import { allOn } from '../../build/kernel-config.ts';

/** Outside drivers/, only the files that follow a driver's pointers are checked, which saves much of the build. */
const CHECK_WHAT_DRIVERS_REACH = `
ifeq ($(filter drivers drivers/%,$(obj)),)
KASAN_SANITIZE := n
$(foreach name,string vsprintf kobject klist notifier mutex util,$(eval KASAN_SANITIZE_$(name).o ?= y))
endif
`;

export const KASAN_BASE: Flavour['base'] = {
  name: 'board-kasan',
  // Overlays bring the counts of references to nodes.
  options: allOn([
    'KASAN',
    'KASAN_GENERIC',
    'KASAN_OUTLINE',
    'KASAN_VMALLOC',
    'FAULT_INJECTION',
    'FAILSLAB',
    'OF_OVERLAY',
  ]),
  additions: { 'scripts/Makefile.lib': CHECK_WHAT_DRIVERS_REACH },
};
