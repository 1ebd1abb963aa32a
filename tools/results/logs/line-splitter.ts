import { StringDecoder } from 'node:string_decoder';
import { detectEncoding } from '../../io/encoding.ts';
import { MAX_LINE_CHARACTERS, PastLimit } from './limits.ts';

const ENCODING_BYTES = 4;

// biome-ignore lint/suspicious/noControlCharactersInRegex: finding them is the point
const NOISE = /\x1b(?:\[[0-?]{0,64}[ -/]?[@-~]|\][^\x07\x1b\n]{0,512}(?:\x07|\x1b\\)|\([0B]|[c78=>])|[\0\ufeff]/g;
const NEEDS_CLEANING = ['\r', '\x1b', '\0', '\ufeff'];
/** Taken for the end of a line, a carriage return in these words would lose a failure, or turn it into a pass. */
const BROKEN_NOT_OK = /n\r?o\r?t\r? \r?o\r?k\r? \r?(?=\d)/g;

export const withoutNoise = (text: string): string => text.replace(NOISE, '');

type Decode = (bytes?: Uint8Array) => string;

function decoderFor(head: Uint8Array): Decode {
  const encoding = detectEncoding(head);
  if (encoding !== 'utf-8') {
    const decoder = new TextDecoder(encoding);
    return (bytes) => decoder.decode(bytes, { stream: bytes !== undefined });
  }
  // Several times as fast as a TextDecoder that streams.
  const decoder = new StringDecoder('utf8');
  return (bytes) => (bytes ? decoder.write(bytes) : decoder.end());
}

/** Cuts a stream of bytes into lines, free of colour codes and of what a serial line adds. */
export class LineSplitter {
  readonly #onLine: (line: string) => void;
  #head: Uint8Array = new Uint8Array();
  #decode: Decode | undefined;
  #unfinished = '';
  #lineNumber = 1;

  constructor(onLine: (line: string) => void) {
    this.#onLine = onLine;
  }

  /** Of the line that is being read. */
  get lineNumber(): number {
    return this.#lineNumber;
  }

  write(bytes: Uint8Array): void {
    if (this.#decode) {
      this.#take(this.#decode(bytes));
      return;
    }
    this.#head = Buffer.concat([this.#head, bytes]);
    if (this.#head.length >= ENCODING_BYTES) this.#beginDecoding();
  }

  end(): void {
    const decode = this.#decode ?? this.#beginDecoding();
    this.#take(decode());
    if (this.#unfinished) this.#take('\n');
  }

  #beginDecoding(): Decode {
    this.#decode = decoderFor(this.#head);
    this.#take(this.#decode(this.#head));
    return this.#decode;
  }

  #take(text: string): void {
    // Most logs are clean, and it is far quicker to learn that of a chunk than of each line.
    const isClean = !NEEDS_CLEANING.some((character) => text.includes(character));
    let start = 0;
    for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', start)) {
      if (start === 0) this.#deliver(this.#unfinished + text.slice(0, end));
      else if (isClean && end - start <= MAX_LINE_CHARACTERS) this.#onLine(text.slice(start, end));
      else this.#deliver(text.slice(start, end));
      start = end + 1;
      this.#lineNumber++;
    }
    this.#unfinished = start === 0 ? this.#unfinished + text : text.slice(start);
    if (this.#unfinished.length <= MAX_LINE_CHARACTERS) return;
    // The lines of this log may end in a carriage return alone.
    const end = this.#unfinished.lastIndexOf('\r') + 1 || this.#unfinished.length;
    this.#deliver(this.#unfinished.slice(0, end));
    this.#unfinished = this.#unfinished.slice(end);
  }

  #deliver(line: string): void {
    const firstReturn = line.indexOf('\r');
    if (firstReturn < 0 || firstReturn === line.length - 1) {
      this.#deliverOne(firstReturn < 0 ? line : line.slice(0, -1));
      return;
    }
    const parts = line.replace(BROKEN_NOT_OK, 'not ok ').split('\r').filter(Boolean);
    for (const part of parts.length > 0 ? parts : ['']) this.#deliverOne(part);
  }

  #deliverOne(line: string): void {
    if (line.length > MAX_LINE_CHARACTERS) {
      throw new PastLimit(`the line is longer than the limit of ${MAX_LINE_CHARACTERS} characters`);
    }
    this.#onLine(withoutNoise(line));
  }
}
