/** Register values as people have them: `ADDRESS VALUE` lines, U-Boot's `md`, `i2cdump`, or a regmap's file in debugfs. */
import { InputError } from '../../../../framework/input/input-error.ts';
import { isOffMemory } from '../../../../suites/board/addresses.ts';
import { pathKind } from '../../../io/path-kind.ts';
import { readText } from '../../../io/read-file.ts';
import { ChipDump, chipAddress } from './chip-dump.ts';
import type { RegisterValue } from './register-values.ts';

const PAIR = /^((?:0x)?[\da-f]+)(?:\s*[=,;]\s*|\s+)((?:0x)?[\da-f]+)$/i;
const DUMP_ROW = /^(?:0x)?([\da-f]+):\s+(\S.*)$/i;
const WORD = /^([\da-f]+|x+)$/i;
/** The folder of a regmap in debugfs: after `regmap/`, before `/registers`, after `cd`, or in a prompt. */
const REGMAP_FOLDER = /([^\s/]+)\/registers\b|regmap\/([^\s/#$\]]+)|\bcd +(?:\S*\/)?([^\s/]+)|^\[\S+ (\S+)\]/;
/** Its name may say where it starts: `fdd20000.clock-controller`, `dummy-syscon@0xfdc60000`, `soc@0:syscon@1000`. */
const REGMAP_BASE = /^([\da-f]{4,})\.|@(?:0x)?([\da-f]+)$/i;
const PROMPT = /^(=>|(\S*|\[.*\]|\S+@\S+ \S+)\s?[>#$%]|\(\w+\))(\s|$)|^#|^\/\/|\bmd([whbd]|\.\w)? |^Open On-Chip/;
const BYTES_IN_A_ROW = 16;

const fromHex = (digits: string): number => Number.parseInt(digits, 16);
const withoutPrefix = (word: string): string => word.replace(/^0x/i, '');

/** The values in a row of a dump. U-Boot shows them again as text, after a wider gap, and that may look like more. */
function wordsIn(row: string): { readonly words: string[]; readonly hasText: boolean } {
  const words: string[] = [];
  for (const group of row.split(/ {2,}(?=\S)/)) {
    const bytes = words.join('').length / 2;
    const isText = group.length <= bytes && (bytes >= BYTES_IN_A_ROW || row.endsWith(`    ${group}`));
    const more = group.split(/\s+/).map(withoutPrefix);
    if (words.length > 0 && (isText || !more.every((word) => WORD.test(word)))) return { words, hasText: true };
    words.push(...more);
  }
  return { words, hasText: false };
}

export function parseRegisters(file: string, text: string, givenBase?: number): RegisterValue[] {
  const values = new Map<number, number>();
  let base = givenBase;
  /** The offsets of the regmap that is being read. */
  const offsets = new Set<number>();
  const chipDump = new ChipDump(
    file,
    values,
    givenBase !== undefined && isOffMemory(givenBase) ? givenBase : undefined,
  );

  for (const [index, written] of text.split('\n').entries()) {
    const fail = (reason: string): never => {
      throw new InputError(reason, { file, line: index + 1 });
    };
    const store = (address: number, value: bigint, size: number): void => {
      if (!Number.isSafeInteger(address)) fail('the address is too high for a physical one');
      if (address % Math.min(size, 4) !== 0)
        fail(`0x${address.toString(16)} is not a register's address: it is no multiple of 4`);
      if (value >> BigInt(size * 8)) fail(`0x${value.toString(16)} does not fit in a 32-bit register`);
      for (let byte = 0; byte < size; byte++) {
        const [word, shift] = [address + byte - ((address + byte) % 4), ((address + byte) % 4) * 8];
        const bits = Number((value >> BigInt(byte * 8)) & 0xffn) << shift;
        values.set(word, (((values.get(word) ?? 0) & ~(0xff << shift)) | bits) >>> 0);
      }
    };
    const line = written.replace(/^(\s*>)+/, '').trim();
    if (chipDump.takes(line, fail)) continue;
    const code = line.replace(/\s+#\s.*/, '');
    const [, address, value] = PAIR.exec(line.replace(/\s+#.*/, '')) ?? [];
    const [, start, row = ''] = DUMP_ROW.exec(code) ?? [];
    if (address && value) {
      if (/^0x/i.test(address) && /^[1-9]\d+$/.test(value))
        fail(`${value} could be decimal or hex; write it with 0x, as the address is`);
      store((givenBase ?? 0) + fromHex(address), BigInt(`0x${withoutPrefix(value)}`), 4);
    } else if (start) {
      const { words, hasText } = wordsIn(row);
      const isRegmap = words.length === 1 && !hasText;
      if (isRegmap && base === undefined && start.length < 8)
        fail(`a regmap's dump has offsets, not addresses; say where it starts, as in ${file}@0xfdd20000`);
      if (isRegmap && base !== undefined && offsets.has(fromHex(start)))
        fail(`offset ${start} comes again; put the path of each regmap's file above its dump, or give each a file`);
      if (isRegmap) offsets.add(fromHex(start));
      const size = isRegmap ? 4 : (words[0] ?? '').length / 2;
      for (const [at, word] of words.entries()) {
        if (!WORD.test(word) || !(isRegmap || ([1, 2, 4, 8].includes(size) && word.length === size * 2)))
          fail(`the values in a row must all have 2, 4, 8 or 16 hex digits, unlike "${word}"`);
        const place = ((isRegmap ? base : givenBase) ?? 0) + fromHex(start) + at * size;
        if (!/x/i.test(word)) store(place, BigInt(`0x${word}`), size);
      }
    } else if (line.includes('regmap/') || PROMPT.test(line)) {
      // A command's own path comes after the prompt's.
      const folder = [...line.matchAll(new RegExp(REGMAP_FOLDER, 'g'))].at(-1)?.slice(1).find(Boolean);
      const named = REGMAP_BASE.exec(folder ?? '')
        ?.slice(1)
        .find(Boolean);
      if (givenBase !== undefined || (named === undefined && !/regmap\/|\/registers\b/.test(line))) continue;
      base = named === undefined ? undefined : fromHex(named);
      offsets.clear();
    } else if (line !== '')
      fail(
        'expected "ADDRESS VALUE" in hex, a row of U-Boot\'s md or of i2cdump, or one of a regmap\'s registers file',
      );
  }
  if (values.size === 0) throw new InputError('it holds no register values', { file });
  return [...values].map(([address, value]) => ({ address, value }));
}

/** `FILE@ADDRESS` is a file of offsets from that address, which may be a chip's. */
export function splitBase(given: string): { readonly file: string; readonly base?: number } {
  const [, dump, chip] = /^(.+)@([a-z][a-z\d]*\d@[\w+]+)$/.exec(given) ?? [];
  const fail = (reason: string): never => {
    throw new InputError(reason, { file: given });
  };
  if (dump && chip && !pathKind(given)) return { file: dump, base: chipAddress(chip, fail) };
  const [, file, base] = /^(.+)@(?:0x)?([\da-f]+)$/i.exec(given) ?? [];
  return file && base && !pathKind(given) ? { file, base: fromHex(base) } : { file: given };
}

export function readRegisterFile(given: string): RegisterValue[] {
  const { file, base } = splitBase(given);
  return parseRegisters(file, readText(file), base);
}
