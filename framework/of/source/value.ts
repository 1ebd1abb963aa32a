import { ByteWriter } from '../byte-writer.ts';
import { LIMITS } from '../limits.ts';
import { UNRESOLVED_PHANDLE } from '../values.ts';
import { ExpressionReader } from './expression.ts';
import type { Includes } from './includes.ts';
import { readQuoted } from './literals.ts';
import type { Scanner } from './scanner.ts';
import type { Reference, Value } from './source-tree.ts';

const LABEL = /[A-Za-z_]\w*:/y;
const REFERENCE = /&(?:[A-Za-z_]\w*|\{[\w,.+*#?@/-]+\})/y;
const HEX_DIGITS = /[0-9a-fA-F]+/y;

export function withinNameLimit(scanner: Scanner, name: string): string {
  if (name.length > LIMITS.nameLength) scanner.fail(`a name is longer than the limit of ${LIMITS.nameLength} bytes`);
  return name;
}

export function readLabels(scanner: Scanner): string[] {
  const labels: string[] = [];
  for (let label = scanner.match(LABEL); label; label = scanner.match(LABEL)) {
    labels.push(withinNameLimit(scanner, label.slice(0, -1)));
  }
  return labels;
}

/** The label or path of a reference, if one is next. */
export function readReference(scanner: Scanner): string | undefined {
  const target = scanner.match(REFERENCE)?.replace(/[&{}]/g, '');
  return target === undefined || target.includes('/') ? target : withinNameLimit(scanner, target);
}

/** Reads what follows a property's `=`. Labels inside a value are allowed, and mean nothing in a blob. */
export class ValueReader {
  readonly #scanner: Scanner;
  readonly #includes: Includes;
  readonly #numbers: ExpressionReader;
  #out = new ByteWriter();
  #references: Reference[] = [];
  #groups: number[] = [];
  #macros: Map<number, string> | undefined;

  constructor(scanner: Scanner, includes: Includes) {
    this.#scanner = scanner;
    this.#includes = includes;
    this.#numbers = new ExpressionReader(scanner, 'dtc');
  }

  value(): Value {
    this.#out = new ByteWriter();
    this.#references = [];
    this.#groups = [];
    this.#macros = undefined;
    do {
      readLabels(this.#scanner);
      this.#piece();
      readLabels(this.#scanner);
    } while (this.#scanner.accept(','));
    return { bytes: this.#out.bytes, references: this.#references, groups: this.#groups, macros: this.#macros };
  }

  number(wanted?: string): bigint {
    return this.#numbers.primary(wanted).value;
  }

  #piece(): void {
    const scanner = this.#scanner;
    const string = readQuoted(scanner, '"');
    if (string) {
      this.#out.append(string);
      this.#out.integer(0n, 1);
    } else if (scanner.accept('<')) this.#cells(32n);
    else if (scanner.accept('/bits/')) this.#sizedCells();
    else if (scanner.accept('[')) this.#bytes();
    else if (scanner.accept('/incbin/')) this.#binaryFile();
    else if (!this.#reference('path')) scanner.expected('a value: a "string", <cells>, [bytes] or a &reference');
  }

  #reference(kind: Reference['kind']): boolean {
    const target = readReference(this.#scanner);
    if (target === undefined) return false;
    const place = this.#scanner.lastPlace;
    this.#includes.budget.spend('nodes, properties and references', 1, place);
    this.#references.push({ kind, target, offset: this.#out.length, place });
    return true;
  }

  #sizedCells(): void {
    const bits = this.number();
    if (![8n, 16n, 32n, 64n].includes(bits)) this.#scanner.fail(`/bits/ must be 8, 16, 32 or 64, not ${bits}`);
    this.#scanner.expect('<');
    this.#cells(bits);
  }

  #cells(bits: bigint): void {
    const scanner = this.#scanner;
    this.#groups.push(this.#out.length);
    for (readLabels(scanner); !scanner.accept('>'); readLabels(scanner)) {
      if (this.#reference('phandle')) {
        if (bits !== 32n) scanner.fail(`a reference needs 32-bit cells, and these have ${bits} bits`);
        this.#out.cell(UNRESOLVED_PHANDLE);
        continue;
      }
      const { macro } = scanner;
      if (macro) this.#macros = (this.#macros ?? new Map()).set(this.#out.length, macro);
      const value = this.number('a number, an (expression), a &reference or ">"');
      // A negative number fits if only its sign is cut off.
      if (value >> bits && BigInt.asIntN(64, value) >> bits !== -1n) {
        scanner.fail(`0x${value.toString(16)} does not fit in ${bits} bits`);
      }
      this.#out.integer(value, Number(bits) / 8);
    }
  }

  #bytes(): void {
    const scanner = this.#scanner;
    for (readLabels(scanner); !scanner.accept(']'); readLabels(scanner)) {
      const digits = scanner.match(HEX_DIGITS) ?? scanner.expected('pairs of hexadecimal digits or "]"');
      if (digits.length % 2) scanner.fail('a byte needs two hexadecimal digits');
      this.#out.append(Buffer.from(digits, 'hex'));
    }
  }

  #binaryFile(): void {
    const scanner = this.#scanner;
    const place = scanner.lastPlace;
    scanner.expect('(');
    const name = readQuoted(scanner, '"') ?? scanner.expected('a file name in quotes');
    let bytes = this.#includes.readBytes(this.#includes.find(name.toString(), scanner.neighbours, place), place);
    if (scanner.accept(',')) {
      const start = this.number();
      scanner.expect(',');
      bytes = bytes.subarray(Number(start), Number(start + this.number()));
    }
    scanner.expect(')');
    this.#out.append(bytes);
  }
}
