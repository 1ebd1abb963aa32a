import { Kernel, switchKernel } from '../../../framework/kernel/state.ts';
import type { Environment } from '../../../kunit/environment.ts';
import { kernelEnvironment } from '../../../suites/environment.ts';
import { Connection, type KernelAccess } from './connection.ts';
import { LinkedKernel } from './linked-kernel.ts';

/** From here on this thread's calls go to the real kernel, even those that a file makes as it is loaded. */
export function joinKernel(access: KernelAccess): Environment {
  const { commandLine, optional, release } = access;
  switchKernel(new Kernel({ commandLine, real: new LinkedKernel(new Connection(access)) }));
  return { ...kernelEnvironment(commandLine), mendedIn: optional && `Linux ${release}` };
}
