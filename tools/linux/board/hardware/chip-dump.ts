/** The lines of a file of register values that are about a chip on a bus. */
import { board_address, UNIT_SIZE } from '../../../../suites/board/addresses.ts';

type Fail = (reason: string) => never;

const NAMED_PAIR = /^([a-z][a-z\d]*@[\w+]+)(?:\s*[=,;]\s*|\s+)((?:0x)?[\da-f]+)$/i;
const PAIR = /^(?:0x)?([\da-f]+)(?:\s*[=,;]\s*|\s+)((?:0x)?[\da-f]+)$/i;
const ROW = /^(?:0x)?([\da-f]+):(\s.*)?$/i;
/** The heading of i2cdump's columns, for bytes or for words. */
const HEADING = /^0 +1 +2 +3 +4 +5 +6 +7 +8 +9 +a\b|^0,8 +1,9\b/;
const PREAMBLE = /^(No size specified|WARNING! This program|Probe range limited|PEC checking|Continue\?)/;

/** How a command, or i2cdump itself, names a chip: its bus, the number of that, and its address in hex or not. */
const CHIP_NAMES: readonly (readonly [RegExp, (bus: string, unit: string) => string])[] = [
  [
    /\bi2cdump(?: +(?:-r *\S+|-\w+))* +(\d+) +(0x[\da-f]+|\d+)\b/i,
    (bus, unit) => `i2c${bus}@${Number(unit).toString(16)}`,
  ],
  [/^I will probe file \S*i2c[-/](\d+), address 0x([\da-f]+)/, (bus, unit) => `i2c${bus}@${unit}`],
  [/regmap\/(\d+)-([\da-f]{4})\b/, (bus, unit) => `i2c${bus}@${unit}`],
  [/regmap\/(\d+)-([\da-f]{2})\b/, (bus, unit) => `spmi${bus}@${unit}`],
  [/regmap\/spi(\d+)\.(\d+)\b/, (bus, unit) => `spi${bus}@${Number(unit).toString(16)}`],
];

export function chipAddress(name: string, fail: Fail): number {
  try {
    return board_address(name);
  } catch (error) {
    return fail(`"${name}" is no address: ${(error as RangeError).message}`);
  }
}

/** i2cdump leaves blanks for the registers outside its range, so its cells go by their columns. */
function cellsIn(row: string): string[] {
  const words = row.trim().split(/\s+/);
  if (words.length === 1 && !/^ {4}/.test(row)) return words;
  const [width, count] = words[0]?.length === 4 && /^( {5})* \w{4}( |$)/.test(row) ? [5, 8] : [3, 16];
  const cells = Array.from({ length: count }, (_, at) => row.slice(at * width, (at + 1) * width));
  const isAligned = cells.every((cell) => /^(\s*|\s\S+)$/.test(cell) && [0, width - 1].includes(cell.trim().length));
  return isAligned ? cells.map((cell) => cell.trim()) : [row.trim()];
}

export class ChipDump {
  readonly #file: string;
  readonly #values: Map<number, number>;
  readonly #given: number | undefined;
  #base: number | undefined;

  /** `given` wins over the chips that the text names. */
  constructor(file: string, values: Map<number, number>, given: number | undefined) {
    this.#file = file;
    this.#values = values;
    this.#given = given;
    this.#base = given;
  }

  /** False for a line that is not about a chip. */
  takes(line: string, fail: Fail): boolean {
    const code = line.replace(/\s+#\s.*/, '');
    for (const [pattern, nameFor] of CHIP_NAMES) {
      const [, bus, unit] = pattern.exec(line) ?? [];
      if (!bus || !unit) continue;
      this.#base = this.#given ?? chipAddress(nameFor(bus, unit), fail);
      return true;
    }
    if (/regmap\/|\bmd(\.\w)? |\bi2cdump /.test(line)) this.#base = this.#given;
    if (HEADING.test(line) && this.#base === undefined)
      fail(`say which chip i2cdump has read, as in ${this.#file}@i2c1@60, or keep the command above its output`);
    if (HEADING.test(line) || PREAMBLE.test(line) || /^i2cdump /.test(line)) return true;

    const [, name, own] = NAMED_PAIR.exec(code) ?? [];
    const [, register, value] = PAIR.exec(code) ?? [];
    const [, first, row = ''] = ROW.exec(code) ?? [];
    const checked = (address: string, digits: string): string =>
      /0x|@/i.test(address) && /^[1-9]\d+$/.test(digits)
        ? fail(`${digits} could be decimal or hex; write it with 0x`)
        : digits;
    if (name && own) this.#store(chipAddress(name, fail), 0, checked(name, own), fail);
    else if (this.#base === undefined) return false;
    else if (register && value) this.#store(this.#base, Number(`0x${register}`), checked(code, value), fail);
    else if (!first) return false;
    else
      for (const [at, cell] of cellsIn(row).entries()) this.#store(this.#base, Number(`0x${first}`) + at, cell, fail);
    return true;
  }

  #store(base: number, register: number, digits: string, fail: Fail): void {
    if (/^x*$/i.test(digits)) return;
    const value = Number(`0x${digits.replace(/^0x/i, '')}`);
    if (Number.isNaN(value)) fail(`expected a value in hex, or a row in i2cdump's columns, not "${digits}"`);
    if (value >= 2 ** 32) fail(`${digits} does not fit in a 32-bit register`);
    if ((base % UNIT_SIZE) + 4 * register >= UNIT_SIZE) fail('no chip has a register with so high a number');
    this.#values.set(base + 4 * register, value);
  }
}
