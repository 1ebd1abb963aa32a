/** The kernel's memory, as one session uses it. Writes wait for the next request, so only a read costs a turn. */
import type { Fields } from '../agent/events.ts';
import type { Session, Word } from './session.ts';

const CHUNK = 1 << 14;
const ALIGNMENT = 16;

const bytesIn = (reply: readonly Fields[]): Buffer =>
  Buffer.from(reply.map(([kind, hex]) => (kind === 'bytes' ? hex : '')).join(''), 'hex');

/** Little-endian, and of any length. */
export function wordOf(bytes: Uint8Array): Word {
  return BigInt(`0x0${Buffer.from(bytes).reverse().toString('hex')}`);
}

export function bytesOf(word: Word, size: number): Buffer {
  const hex = BigInt.asUintN(8 * size, word).toString(16);
  return Buffer.from(hex.padStart(2 * size, '0'), 'hex').reverse();
}

export class Memory {
  readonly #session: Pick<Session, 'ask' | 'post'>;
  readonly #kzalloc: (size: number) => Word;
  readonly #texts = new Map<string, Word>();
  #next = 0n;
  #left = 0;

  constructor(session: Pick<Session, 'ask' | 'post'>, kzalloc: (size: number) => Word) {
    this.#session = session;
    this.#kzalloc = kzalloc;
  }

  /** Zeroed, and never freed. */
  allocate(size: number): Word {
    const rounded = Math.ceil(Math.max(size, 1) / ALIGNMENT) * ALIGNMENT;
    if (rounded > this.#left) {
      const chunk = Math.max(CHUNK, rounded);
      [this.#next, this.#left] = [this.allocateFreeable(chunk), chunk];
    }
    this.#left -= rounded;
    this.#next += BigInt(rounded);
    return this.#next - BigInt(rounded);
  }

  /** For what the kernel may `kfree()`. */
  allocateFreeable(size: number): Word {
    const address = this.#kzalloc(size);
    if (!address) throw new RangeError(`the kernel has no ${size} bytes of memory left for the test`);
    return address;
  }

  write(address: Word, bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length; at += CHUNK) {
      const hex = Buffer.from(bytes.subarray(at, at + CHUNK)).toString('hex');
      this.#session.post(`put\t${address + BigInt(at)}\t${hex}`);
    }
  }

  read(address: Word, size: number): Buffer {
    return bytesIn(this.#session.ask(`get\t${address}\t${size}`));
  }

  store(bytes: Uint8Array): Word {
    const address = this.allocate(bytes.length);
    this.write(address, bytes);
    return address;
  }

  storeText(text: string): Word {
    const address = this.#texts.get(text) ?? this.store(Buffer.from(`${text}\0`));
    this.#texts.set(text, address);
    return address;
  }

  readText(address: Word): string {
    return bytesIn(this.#session.ask(`text\t${address}`)).toString();
  }
}
