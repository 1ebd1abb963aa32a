/** Deals a board's requests to its kernels. A trial leaves nothing behind, so any of them may serve it; all get the rest. */
import type { Channel, Request } from './channel.ts';
import type { Fields } from './events.ts';

type Server = Pick<Channel, 'backlog' | 'send'>;

/** Enough that a kernel never waits for us, and few enough that slow trials do not pile up in one. */
const MOST_BACKLOG = 16;

export class Dispatcher {
  readonly #servers: [Server, ...Server[]];
  readonly #kept: Request[] = [];
  readonly #queue: { request: Request; resolve(reply: Promise<Fields[]>): void }[] = [];
  #dealt = 0;

  constructor(first: Server) {
    this.#servers = [first];
  }

  /** Requests that no kernel has been given yet. */
  get waiting(): number {
    return this.#queue.length - this.#dealt;
  }

  /** Takes another kernel that has booted as the first did, and brings it up to date. */
  add(server: Server): void {
    this.#servers.push(server);
    for (const request of this.#kept) this.#give(server, request);
    this.#deal();
  }

  send(request: Request): Promise<Fields[]> {
    const reply = new Promise<Fields[]>((resolve) => this.#queue.push({ request, resolve }));
    this.#deal();
    return reply;
  }

  #give(server: Server, request: Request): Promise<Fields[]> {
    const reply = server.send(request);
    void reply.then(() => this.#deal());
    return reply;
  }

  #deal(): void {
    const [first, ...others] = this.#servers;
    for (let next = this.#queue[this.#dealt]; next; next = this.#queue[++this.#dealt]) {
      const { request, resolve } = next;
      const idlest = this.#servers.reduce((best, one) => (one.backlog < best.backlog ? one : best));
      if (idlest.backlog >= MOST_BACKLOG) return;
      resolve(this.#give(request.kind === 'try' ? idlest : first, request));
      if (request.kind === 'try' || request.isForOne) continue;
      this.#kept.push(request);
      for (const other of others) this.#give(other, request);
    }
    this.#queue.length = this.#dealt = 0;
  }
}
