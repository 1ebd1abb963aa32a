import { join } from 'node:path';
import { openReports } from '../results/reports/index.ts';
import { kernelParameter, type RunOptions } from './request.ts';
import type { Emit } from './worker/supervisor.ts';

/** Often enough to look live, and seldom enough that a fast run is written in a few large pieces. */
const FLUSH_MS = 50;

export interface Reporting {
  readonly emit: Emit;
  /** A time-stamped line for people. */
  note(text: string): void;
  /** Also aborts when there is nowhere left to report to. */
  readonly signal: AbortSignal;
}

/** Feeds what `produce` emits to the reports that were asked for, and returns the verdict as an exit code. */
export async function withReports(
  options: RunOptions,
  interrupted: AbortSignal,
  produce: (reporting: Reporting) => Promise<void>,
): Promise<number> {
  const started = performance.now();
  const reports = await openReports(options, {
    buildDir: options.build_dir,
    ktapLog: join(options.build_dir, 'test.log'),
    stats: ([0, 1, 2] as const).find((level) => String(level) === kernelParameter(options, 'stats_enabled').at(-1)),
  });
  const outputLost = new AbortController();
  const flusher = setInterval(() => {
    try {
      reports.flush();
    } catch (error) {
      outputLost.abort(error);
    }
  }, FLUSH_MS);
  try {
    await produce({
      emit: (event) => reports.accept(event),
      note: (text) => reports.note(text),
      signal: AbortSignal.any([interrupted, outputLost.signal]),
    });
    outputLost.signal.throwIfAborted();
  } catch (error) {
    reports.discard();
    throw error;
  } finally {
    clearInterval(flusher);
  }
  const verdict = reports.finish();
  reports.note(`Elapsed time: ${((performance.now() - started) / 1000).toFixed(3)}s`);
  return verdict;
}
