/** The tests' thread. This joins it to the engine for a real tree, which tools/run does not know. */
import type { KernelAccess } from '../linux/api/connection.ts';
import { type Entry, serve as serveOrder } from '../run/worker/inside/serve.ts';

const joinKernel: Entry['joinKernel'] = async (access) =>
  (await import('../linux/api/environment.ts')).joinKernel(access as KernelAccess);

export const serve = (entry: Omit<Entry, 'joinKernel'>): Promise<void> => serveOrder({ ...entry, joinKernel });
