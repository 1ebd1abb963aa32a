import { isatty } from 'node:tty';
import { clearStatus, showStatus, tell } from '../../io/streams.ts';

const TERMINAL_INTERVAL_MS = 200;
const LOG_INTERVAL_MS = 30_000;

/** All the work that is under way shares one line, on which the oldest, and so the largest, comes first. */
const underWay = new Set<{ describe(): string }>();
let timer: NodeJS.Timeout | undefined;

const describeAll = (): string => [...underWay].map(({ describe }) => describe()).join('; ');

/** Keeps a line on standard error up to date while `work` runs. Off a terminal it prints a new one now and then. */
export async function withProgress<T>(describe: () => string, work: () => Promise<T>): Promise<T> {
  const own = { describe };
  underWay.add(own);
  timer ??=
    isatty(2) && process.env.TERM !== 'dumb'
      ? setInterval(() => showStatus(describeAll()), TERMINAL_INTERVAL_MS)
      : setInterval(() => tell(describeAll()), LOG_INTERVAL_MS);
  try {
    return await work();
  } finally {
    underWay.delete(own);
    if (underWay.size === 0) {
      clearInterval(timer);
      timer = undefined;
      clearStatus();
    }
  }
}
