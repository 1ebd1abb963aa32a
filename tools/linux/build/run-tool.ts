import { runInGroup } from './process-group.ts';
import type { BuiltKernel } from './spec.ts';

/** Runs a compiler or linker where kbuild would have. Returns what it said if it failed, and else undefined. */
export async function runTool(
  [command = '', ...args]: readonly string[],
  { objects, env }: BuiltKernel,
  signal: AbortSignal,
): Promise<string | undefined> {
  let said = '';
  const output = (text: string): void => {
    said += text;
  };
  const code = await runInGroup({ command, args, cwd: objects, env, output, signal });
  signal.throwIfAborted();
  return code === 0 ? undefined : said;
}
