import { eachMapping, TraceMap } from '@jridgewell/trace-mapping';
import { sourcePath } from '../../../../kunit/source/original.ts';

const TOKEN = /\/\/.*|\/\*[\s\S]*?\*\/|('(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"|`(?:\\[\s\S]|[^`\\])*`|[\w$]+|\S)/g;

interface Token {
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

interface SourceFile {
  readonly path: string;
  readonly text: string;
  readonly lineStarts: readonly number[];
  /** Every offset that the map leads to, in order. */
  readonly marks: number[];
}

/** A token of the script that the source map places. */
interface Anchor {
  readonly generated: number;
  readonly file: SourceFile;
  readonly original: number;
}

export interface SourceOffset {
  readonly path: string;
  readonly offset: number;
}

function lineStartsOf(text: string): number[] {
  return [0, ...Array.from(text.matchAll(/\r\n|[\n\r\u2028\u2029]/g), ({ index, 0: end }) => index + end.length)];
}

function tokensOf(text: string, from: number, to: number): Token[] {
  return [...text.slice(from, to).matchAll(TOKEN)].flatMap(({ index, 1: token }) =>
    token === undefined ? [] : { text: token, start: from + index, end: from + index + token.length },
  );
}

/** How many items at the start of a sorted list pass `isBefore`. */
function countBefore<Item>(items: readonly Item[], isBefore: (item: Item) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (isBefore(items[middle] as Item)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The last of `written` that is reached by finding each of `compiled` in turn. Types and brackets are stepped over. */
function follow(compiled: readonly Token[], written: readonly Token[]): Token | undefined {
  let reached = -1;
  for (const { text } of compiled) {
    const found = written.findIndex((token, index) => index > reached && token.text === text);
    if (found >= 0) reached = found;
  }
  return written[reached];
}

/** The source's tokens between the mark at `index` and the next. */
function tokensAtMark({ text, marks }: SourceFile, index: number): Token[] {
  return tokensOf(text, marks[index] ?? 0, marks[index + 1] ?? text.length);
}

const markOf = ({ file, original }: Anchor): number => countBefore(file.marks, (mark) => mark < original);

/**
 * Finds where a range of a compiled script was written. A source map places only some tokens, and never their ends,
 * while a line counts as unrun only if a range holds all of it. So the tokens in between are matched up as well.
 */
export class SourceOffsets {
  readonly files = new Map<string, SourceFile>();
  readonly #code: string;
  readonly #anchors: Anchor[] = [];

  constructor(code: string, mapJson: string, scriptUrl: string) {
    const data = JSON.parse(mapJson) as { sources: string[]; sourcesContent: (string | null)[] };
    const files = data.sources.map((source, index): SourceFile => {
      const text = data.sourcesContent[index] ?? '';
      return { path: sourcePath(source, scriptUrl), text, lineStarts: lineStartsOf(text), marks: [] };
    });
    const lineStarts = lineStartsOf(code);
    this.#code = code;
    // By number, since the library would rewrite their names.
    const map = new TraceMap(JSON.stringify({ ...data, sources: files.map((_, index) => String(index)) }));
    eachMapping(map, (mapping) => {
      const file = files[Number(mapping.source)];
      if (!file || mapping.source === null) return;
      const generated = (lineStarts[mapping.generatedLine - 1] ?? 0) + mapping.generatedColumn;
      const original = (file.lineStarts[mapping.originalLine - 1] ?? 0) + mapping.originalColumn;
      // esbuild repeats the last mapping at the start of each line.
      const last = this.#anchors.at(-1);
      if (mapping.generatedColumn === 0 && last?.file === file && last.original === original) return;
      this.#anchors.push({ generated, file, original });
      file.marks.push(original);
    });
    for (const file of files) this.files.set(file.path, { ...file, marks: file.marks.sort((a, b) => a - b) });
  }

  /** For the offset at which a range starts. Undefined in code that the bundler put ahead of every file. */
  start(offset: number): SourceOffset | undefined {
    const next = this.#anchors[countBefore(this.#anchors, ({ generated }) => generated < offset)];
    // What follows a statement or a condition starts where that ended.
    if (!next || /[\s;,)\]}]/.test(this.#code.charAt(offset))) return this.end(offset);
    const { path } = next.file;
    if (next.generated === offset) {
      const first = tokensOf(this.#code, offset, offset + 'function'.length + 1).slice(0, 1);
      return { path, offset: follow(first, this.#tokensFrom(next))?.start ?? next.original };
    }
    if (next === this.#anchors[0]) return undefined;
    const compiled = tokensOf(this.#code, offset, next.generated).reverse();
    const written = tokensAtMark(next.file, markOf(next) - 1).reverse();
    return { path, offset: follow(compiled, written)?.start ?? next.original };
  }

  /** For the offset just past a range's last token. */
  end(offset: number): SourceOffset | undefined {
    const last = this.#anchors[countBefore(this.#anchors, ({ generated }) => generated < offset) - 1];
    if (!last) return undefined;
    const { path } = last.file;
    const [, ...compiled] = tokensOf(this.#code, last.generated, offset);
    const [first, ...written] = this.#tokensFrom(last);
    // The range takes in white space when it runs up to a closing brace.
    if (/\s/.test(this.#code.charAt(offset - 1))) {
      const next = this.#anchors[countBefore(this.#anchors, ({ generated }) => generated < offset)];
      if (next?.generated === offset && next.file === last.file) return { path, offset: next.original };
    }
    return { path, offset: (follow(compiled, written) ?? first)?.end ?? last.original };
  }

  #tokensFrom({ file, original }: Anchor): Token[] {
    return tokensAtMark(file, countBefore(file.marks, (mark) => mark <= original) - 1);
  }
}
