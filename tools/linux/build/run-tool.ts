import { InputError } from '../../../framework/input/input-error.ts';
import { runInGroup } from './process-group.ts';
import type { BuiltKernel } from './spec.ts';

/** As the C library and the compilers word it under `LC_ALL=C`, and not within a string of the code that they quote. */
const MACHINE_TROUBLE =
  /^[^"\n]*(No space left on device|Disk quota exceeded|File too large|File size limit|Read-only file system|Input\/output error|Cannot allocate memory|out of memory|memory exhausted|signal terminated program|failed due to signal|internal compiler error).*$/m;

/**
 * Runs a compiler or linker where kbuild would have. Returns what it said if it refused the code, and else undefined.
 * Any other failure, such as a full disk, is an error: it says nothing about the code.
 */
export async function runTool(
  words: readonly string[],
  { objects, env }: BuiltKernel,
  signal: AbortSignal,
): Promise<string | undefined> {
  const { code, said } = await runInGroup({ words, cwd: objects, env, signal });
  if (code === 0) return undefined;
  const trouble = MACHINE_TROUBLE.exec(said)?.[0];
  if (code === 1 && !trouble) return said;
  throw new InputError(`${words[0]} could not do its work: ${trouble ?? (said.trim() || 'it was killed')}`, {
    file: objects,
  });
}
