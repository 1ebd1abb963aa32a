import { BoardLab } from '../../board/open-board.ts';
import type { Flavour } from '../../board/site.ts';
import { KASAN_BASE } from './kasan-base.ts';

const KASAN = 'CONFIG_KASAN';
const AGENT_FILES = ['failures', 'allocations'];

/** The same tree, with kernels whose probes can be made to fail. They have KASAN unless the user says no, or 32 bits rule it out. */
export function forErrorPaths({ settings, site, view, title }: BoardLab): BoardLab {
  const hasKasan = site.bits === 64 && site.additions.get(KASAN) !== 'n';
  const flavour: Flavour = { agentFiles: AGENT_FILES, base: hasKasan ? KASAN_BASE : undefined };
  // Without the option, the base is the very one that every other command uses.
  const additions = new Map([...site.additions].filter(([name]) => name !== KASAN));
  const kernelArgs = [...(hasKasan ? ['kasan_multi_shot'] : []), ...site.kernelArgs];
  return new BoardLab(settings, { ...site, flavour, additions, kernelArgs }, view, title);
}
