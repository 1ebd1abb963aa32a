import { type KtapLine, readKtapLine } from './grammar.ts';
import { skipKnownPrefix, unwrapRecord } from './known-prefixes.ts';
import { withoutNoise } from './line-splitter.ts';

const MAX_PREFIXES = 16;
const MAX_PREFIX_CHARACTERS = 256;

/** Lines that begin tests, and so show that whatever stands before them is a prefix. */
const OPENING = /K?TAP version \d+$|# Subtest: |# selftests: /;
const PRINTK_TIME = /\[ *\d+\.\d{3,}\]/;

/** `text` is the line without its prefix, and `ktap` its meaning unless it is plain output. */
type OnLine = (text: string, ktap: KtapLine | undefined) => void;

/** Matches `prefix` with other numbers, levels such as `INFO`, and padding. */
function patternLike(prefix: string): RegExp {
  const parts = prefix.match(/\w+|\S/g) ?? [];
  const likePart = (part: string): string =>
    /\d|^[A-Z]+$/.test(part) ? '\\w{1,40}(?!\\w)' : part.replace(/\W/, '\\$&');
  return new RegExp(`${parts.map((part) => `\\s*${likePart(part)}`).join('')} ?`, 'y');
}

/** A line that was copied from a web page may have a no-break space for every space. A lone one is some test's text. */
function withPlainSpaces(line: string): string {
  if (!line.includes('\xa0') || line.trim().includes(' ')) return line;
  const plain = line.replaceAll('\xa0', ' ');
  return /\bok \d|TAP version \d|\d\.\.\d|# (?:Subtest|selftests): |(?:^|\]) *#! /.test(plain) ? plain : line;
}

/** Finds the message in each line of a log, behind the prefixes that it knows and one that it learns. */
export class LineReader {
  readonly #onLine: OnLine;
  #learnt: RegExp | undefined;
  /** An unknown prefix, and the opening line that waits behind it. It may be prose, until KTAP follows behind it. */
  #candidate: { readonly prefix: RegExp; readonly text?: string } | undefined;
  /** Whether the latest KTAP had a prefix. If not, output that looks as if it had one is left whole. */
  #isPrefixed = true;
  /** Where the message starts in the line that `#find` last read. */
  #start = 0;

  constructor(onLine: OnLine) {
    this.#onLine = onLine;
  }

  read(line: string): void {
    const message = unwrapRecord(line);
    if (message === undefined) this.#readPlain(withPlainSpaces(line));
    else
      for (const part of withoutNoise(message)
        .trimEnd()
        .split(/[\r\n]+/))
        this.#readPlain(part);
  }

  #readPlain(whole: string): void {
    // rsyslog spells a tab this way.
    const line = (whole.includes('#011') ? whole.replace(/(?<=[ \]]|#011)#011/g, '\t') : whole).trimEnd();
    let ktap = this.#find(line, 0, this.#learnt);
    const start = this.#start;
    if (ktap) this.#candidate = undefined;
    else ktap = this.#findBehindUnknown(line, start);
    if (ktap) {
      this.#isPrefixed = this.#start > 0;
      this.#onLine(line.slice(this.#start), ktap);
    } else {
      this.#onLine(this.#isPrefixed ? line.slice(start) : whole.trimEnd(), undefined);
    }
  }

  #find(line: string, from: number, learnt: RegExp | undefined): KtapLine | undefined {
    this.#start = from;
    for (let count = 0; count < MAX_PREFIXES; count++) {
      const start = this.#start;
      const ktap = readKtapLine(line, start);
      if (ktap) return ktap;
      this.#start = skipKnownPrefix(line, start);
      if (this.#start > start) continue;
      if (!learnt) break;
      learnt.lastIndex = start;
      if (!learnt.test(line)) break;
      this.#start = learnt.lastIndex;
      learnt = undefined;
    }
    return undefined;
  }

  #findBehindUnknown(line: string, start: number): KtapLine | undefined {
    const rest = line.slice(start, start + MAX_PREFIX_CHARACTERS);
    if (rest.trimStart().startsWith('#')) return undefined;

    const candidate = this.#candidate;
    const confirmed = candidate && this.#find(line, start, candidate.prefix);
    if (confirmed) {
      this.#learnt = candidate.prefix;
      this.#candidate = undefined;
      if (candidate.text) this.#onLine(candidate.text, readKtapLine(candidate.text));
      return confirmed;
    }

    // On a console, a kernel message can land in the middle of any other line.
    const time = rest.search(PRINTK_TIME);
    const interrupting = time > 0 ? this.#find(line, start + time, undefined) : undefined;
    if (interrupting) {
      this.#candidate = { prefix: patternLike(rest.slice(0, time)) };
      return interrupting;
    }

    const opening = rest.search(OPENING);
    if (opening > 0) {
      const prefix = rest.slice(0, opening).trimEnd();
      this.#candidate = { prefix: patternLike(prefix), text: line.slice(start + prefix.length).replace(/^ /, '') };
    }
    return undefined;
  }
}
