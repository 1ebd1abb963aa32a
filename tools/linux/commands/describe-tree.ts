import { basename } from 'node:path';
import type { EngineInfo } from '../../../kunit/events.ts';
import { type KernelSettings, wordSizeOf } from '../settings.ts';
import { checkKernelSetup } from '../tree/folders.ts';
import { releaseOf } from '../tree/release.ts';

/** A report must not pass for one of the plain tree: `+patch:fix.diff`. */
function suffixOf({ patch }: KernelSettings): string {
  if (!patch || patch.kind === 'changes') return '';
  const names = patch.kind === 'against' ? [patch.revision] : patch.files.map((file) => basename(file));
  return `+${patch.kind}:${names.join().replace(/\s/g, '_')}`;
}

export function describeTree(settings: KernelSettings): EngineInfo {
  const { tree } = checkKernelSetup(settings);
  return {
    kind: 'linux',
    release: releaseOf(tree) + suffixOf(settings),
    tree,
    arch: wordSizeOf(settings) === 32 ? 'i386' : 'x86_64',
  };
}
