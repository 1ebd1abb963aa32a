import { join } from 'node:path';
import { readText } from '../../io/read-file.ts';

/** As `make kernelversion` has it. */
export function releaseOf(tree: string): string {
  const makefile = readText(join(tree, 'Makefile'));
  const part = (name: string): string => new RegExp(`^${name}[ \\t]*=[ \\t]*(\\S*)`, 'm').exec(makefile)?.[1] ?? '';
  return ['VERSION', 'PATCHLEVEL', 'SUBLEVEL'].map(part).filter(Boolean).join('.') + part('EXTRAVERSION') || 'unknown';
}
