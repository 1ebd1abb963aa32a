/** A user's text as C: in strings, comments and identifiers it stays text. */

import { ULONG_MAX } from '../../../framework/kernel/integers.ts';
import { printable } from '../../io/printable.ts';

const COMMENT_WIDTH = 72;

export function cString(text: string): string {
  let body = '';
  for (const byte of Buffer.from(text)) {
    const character = String.fromCharCode(byte);
    if (byte < 0x20 || byte > 0x7e) body += `\\${byte.toString(8).padStart(3, '0')}`;
    // Two question marks would start a trigraph.
    else if ('"\\'.includes(character) || (character === '?' && body.endsWith('?'))) body += `\\${character}`;
    else body += character;
  }
  return `"${body}"`;
}

export function cNumber(value: number): string {
  return value === ULONG_MAX ? 'ULONG_MAX' : String(value);
}

/** Text that can neither end a comment nor draw a compiler's warning inside one. */
function commentSafe(text: string): string {
  return printable(text.replaceAll('\t', ' '))
    .replace(/\*(?=\/)|\/(?=\*)|\?(?=\?)/g, '$& ')
    .replace(/\\(?= |$)/g, '\\x5c');
}

/** Continuation lines keep the first one's indentation. A word that is too long for any line is cut. */
function wrap(paragraph: string): string[] {
  const indent = /^ {0,8}/.exec(paragraph)?.[0] ?? '';
  const lines = [indent];
  for (const word of paragraph.match(/\S{1,80}(?<!\\)|\S/gu) ?? []) {
    const last = lines.pop() ?? '';
    if (last === indent) lines.push(last + word);
    else if (last.length + word.length < COMMENT_WIDTH) lines.push(`${last} ${word}`);
    else lines.push(last, indent + word);
  }
  return lines;
}

export function cComment(paragraphs: readonly string[], indent = ''): string[] {
  const lines = paragraphs.flatMap((paragraph) => wrap(commentSafe(paragraph)));
  if (lines.length <= 1) return lines.map((line) => `${indent}/* ${line} */`);
  return ['/*', ...lines.map((line) => ` * ${line}`.trimEnd()), ' */'].map((line) => indent + line);
}

/**
 * Lower-case letters, digits and underscores, or nothing. It may start with a digit.
 * A long name loses its first words, since the clocks of a board differ most at the end.
 */
export function identifierPart(name: string, longest: number): string {
  const plain = name.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
  const words = plain.replace(/[^a-z0-9]+/g, '_').replace(/^_|_$/g, '');
  return words.length <= longest ? words : words.slice(-longest - 1).replace(/^[^_]*_|^./, '');
}

/**
 * Makes distinct identifiers of names. Callers add a prefix or a suffix, which keeps a name such as `int` or
 * `current` clear of C's keywords and the kernel's macros.
 */
export class Identifiers {
  readonly #longest: number;
  readonly #isReserved: (identifier: string) => boolean;
  readonly #taken = new Set<string>();
  readonly #lastNumber = new Map<string, number>();

  /** No more than `longest` characters of a name are kept, so that lines stay short enough. */
  constructor(longest: number, isReserved: (identifier: string) => boolean = () => false) {
    this.#longest = longest;
    this.#isReserved = isReserved;
  }

  claim(prefix: string, name: string, suffix: string): string {
    const stem = `${prefix}${identifierPart(name, this.#longest) || 'unnamed'}`.replace(/^\d/, 'n$&');
    let identifier = stem + suffix;
    while (this.#taken.has(identifier) || this.#isReserved(identifier)) {
      const number = (this.#lastNumber.get(stem) ?? 1) + 1;
      this.#lastNumber.set(stem, number);
      identifier = `${stem}_${number}${suffix}`;
    }
    this.#taken.add(identifier);
    return identifier;
  }
}
