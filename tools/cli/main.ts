import type { Worker } from 'node:worker_threads';
import { InputError } from '../../framework/input/input-error.ts';
import { EXIT } from '../io/exit-code.ts';
import { ClosedPipe, tell } from '../io/streams.ts';
import { rebuildIfStale } from '../run/self-build.ts';
import { discardWarmWorker, warmWorker } from '../run/worker/worker-pool.ts';

function exitCodeFor(error: unknown): number {
  if (error instanceof ClosedPipe) return EXIT.closedPipe;
  tell(error instanceof InputError ? error.message : `internal error: ${error instanceof Error ? error.stack : error}`);
  return EXIT.trouble;
}

/** Runs the command and sets the exit code, unless this code turns out to be older than its source. */
export async function main(words: readonly string[], worker?: Worker): Promise<'done' | 'rebuilt'> {
  const [command = ''] = words;
  try {
    if (worker) warmWorker(worker);
    if (['run', 'exec', 'build'].includes(command) && rebuildIfStale()) {
      discardWarmWorker();
      return 'rebuilt';
    }
    await (await import('./command-line.ts')).runCommandLine(words);
  } catch (error) {
    process.exitCode = exitCodeFor(error);
    (await import('./earlier-reports.ts')).withdrawEarlierReports(
      words,
      error instanceof Error ? error.message : String(error),
    );
  }
  return 'done';
}
