import { tell } from '../io/streams.ts';
import type { Reports } from '../results/reports/index.ts';
import type { Reporting } from './engine.ts';

/** Often enough to look live, and seldom enough that a fast run is written in a few large pieces. */
const FLUSH_MS = 50;

/** Feeds what `produce` emits to the reports, and prints it as it comes. */
export async function reportLive(
  reports: Reports,
  interrupted: AbortSignal,
  produce: (reporting: Reporting) => Promise<void>,
): Promise<void> {
  const outputLost = new AbortController();
  const flush = (): void => {
    try {
      reports.flush();
    } catch (error) {
      outputLost.abort(error);
    }
  };
  const flusher = setInterval(flush, FLUSH_MS);
  try {
    await produce({
      emit: (event) => reports.accept(event),
      note: (text) => reports.note(text),
      flush,
      remark(text) {
        reports.flush();
        tell(text);
      },
      signal: AbortSignal.any([interrupted, outputLost.signal]),
    });
    outputLost.signal.throwIfAborted();
  } finally {
    clearInterval(flusher);
  }
}
