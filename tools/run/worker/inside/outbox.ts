import type { MessagePort } from 'node:worker_threads';
import { nowMs } from '../../../../kunit/now.ts';
import type { WorkerMessage } from '../protocol.ts';

/** How far the command's thread may fall behind while only the package's own code runs. */
const PATIENCE_MS = 40;

/** Sends messages in batches, because waking the other thread costs more than most cases do. */
export class Outbox {
  readonly #port: MessagePort;
  readonly #patienceMs: number;
  #waiting: WorkerMessage[] = [];
  #sentAt = 0;

  /** A user's code may take the thread down at any moment, so it never starts with anything unsent. */
  constructor(port: MessagePort, hasUserCode: boolean) {
    this.#port = port;
    // What is unsent when a test hangs can be fetched only through the inspector.
    this.#patienceMs = hasUserCode || !process.features.inspector ? 0 : PATIENCE_MS;
  }

  add(message: WorkerMessage): void {
    this.#waiting.push(message);
    if (message.type !== 'begin') return;
    // A slow case must be heard of, to be given its longer time.
    if ((message.timeoutFactor ?? 1) > 1 || nowMs() - this.#sentAt >= this.#patienceMs) this.flush();
  }

  sendNow(message: WorkerMessage): void {
    this.#waiting.push(message);
    this.flush();
  }

  flush(): void {
    // `begin` and `log` serve only to describe a test that never ends, so those of earlier tests can go unsent.
    const latest = this.#waiting.findLastIndex(({ type }) => type === 'begin');
    const batch = this.#waiting.filter(({ type }, at) => at >= latest || (type !== 'begin' && type !== 'log'));
    this.#port.postMessage(JSON.stringify(batch));
    this.#waiting = [];
    this.#sentAt = nowMs();
  }
}
