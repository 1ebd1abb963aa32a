import { isatty } from 'node:tty';
import { printable } from '../../io/printable.ts';
import { tell, writeErr } from '../../io/streams.ts';

const TERMINAL_INTERVAL_MS = 200;
const LOG_INTERVAL_MS = 30_000;

/** Keeps a line on standard error up to date while `work` runs. Off a terminal it prints a new one now and then. */
export async function withProgress<T>(describe: () => string, work: () => Promise<T>): Promise<T> {
  const redraws = isatty(2) && process.env.TERM !== 'dumb';
  const draw = (text: string): void => writeErr(`\r${text.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
  const timer = redraws
    ? setInterval(() => draw(`kunit: ${printable(describe())}`), TERMINAL_INTERVAL_MS)
    : setInterval(() => tell(describe()), LOG_INTERVAL_MS);
  try {
    return await work();
  } finally {
    clearInterval(timer);
    if (redraws) draw('');
  }
}
