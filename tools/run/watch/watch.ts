import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../../../framework/input/input-error.ts';
import { EXIT } from '../../io/exit-code.ts';
import { tell } from '../../io/streams.ts';
import type { Engine } from '../engine.ts';
import type { RunRequest } from '../request.ts';
import { runOnce } from '../run-once.ts';
import { checkoutSources, rebuildIfStale } from '../self-build.ts';
import { MODEL_FILES } from '../suite-files.ts';
import { discardWarmWorker } from '../worker/worker-pool.ts';
import { InputWatcher } from './input-watcher.ts';

/** One save is often several writes. */
const SETTLE_MS = 5;

/**
 * Runs the tests, and again after each save; a save also cuts short a run in progress.
 * It only ever prints lines, so there is no terminal mode to put back.
 */
export async function watch(engine: Engine, request: RunRequest, stopped: AbortSignal): Promise<number> {
  let outdated = new AbortController();
  const { coverage } = request.tests;
  const watcher = new InputWatcher(engine.fileRules, () => outdated.abort(), coverage && join(coverage.folder, 'html'));
  stopped.addEventListener('abort', () => outdated.abort());
  let rebuildDue = false;
  const ownSources = new InputWatcher(MODEL_FILES, () => {
    rebuildDue = true;
    outdated.abort();
  });
  for (const path of checkoutSources()) ownSources.file(path);

  // As part of loading, so that a build which fails withdraws the reports too.
  const load: Engine['load'] = (tests, loading) => {
    if (rebuildDue && rebuildIfStale()) discardWarmWorker();
    rebuildDue = false;
    return engine.load(tests, loading);
  };

  try {
    while (!stopped.aborted) {
      outdated = new AbortController();
      const { signal } = outdated;
      try {
        await runOnce({ ...engine, load }, request, signal, watcher);
        watcher.anyScriptCounts = false;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        if (error.place?.line !== undefined) watcher.file(error.place.file);
        // With nothing read yet, the fault is in the command line, which no save will mend.
        if (watcher.isEmpty) throw error;
        watcher.anyScriptCounts = true;
        tell(error.message);
      }
      if (!signal.aborted) {
        tell('watching for changes; Ctrl-C to stop');
        engine.warmUp?.();
        await once(signal, 'abort');
      }
      await sleep(SETTLE_MS);
    }
  } finally {
    watcher.close();
    ownSources.close();
  }
  return EXIT.interrupted;
}
