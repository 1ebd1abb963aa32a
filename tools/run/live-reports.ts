import { openReports, type ReportRequest } from '../results/reports/index.ts';
import type { Reporting } from './engine.ts';

/** Often enough to look live, and seldom enough that a fast run is written in a few large pieces. */
const FLUSH_MS = 50;

/** Feeds what `produce` emits to the reports that were asked for, and returns the verdict as an exit code. */
export async function withReports(
  request: ReportRequest,
  interrupted: AbortSignal,
  produce: (reporting: Reporting) => Promise<void>,
): Promise<number> {
  const started = performance.now();
  const reports = await openReports(request);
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
