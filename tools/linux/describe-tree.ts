import { join } from 'node:path';
import type { EngineInfo } from '../../kunit/events.ts';
import { readText } from '../io/read-file.ts';
import { checkKernelSetup } from './build/setup.ts';
import type { KernelSettings } from './settings.ts';

/** As `make kernelversion` has it. */
function releaseOf(tree: string): string {
  const makefile = readText(join(tree, 'Makefile'));
  const part = (name: string): string => new RegExp(`^${name}[ \\t]*=[ \\t]*(\\S*)`, 'm').exec(makefile)?.[1] ?? '';
  return ['VERSION', 'PATCHLEVEL', 'SUBLEVEL'].map(part).filter(Boolean).join('.') + part('EXTRAVERSION') || 'unknown';
}

export function describeTree(settings: KernelSettings): EngineInfo {
  const { tree } = checkKernelSetup(settings);
  return { kind: 'linux', release: releaseOf(tree), tree, arch: 'x86_64' };
}
