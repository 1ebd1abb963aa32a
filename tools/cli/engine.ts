import type { Engine } from '../run/engine.ts';
import { engineSettingsOf, type KernelOptions, kernelSettingsOf } from './flags/kernel-options.ts';

export async function engineFor(options: KernelOptions): Promise<Engine> {
  const kernel = kernelSettingsOf(options);
  if (kernel) return (await import('../linux/commands/engine.ts')).linuxEngine(kernel);
  return (await import('../run/model-engine.ts')).modelEngine(engineSettingsOf(options));
}
