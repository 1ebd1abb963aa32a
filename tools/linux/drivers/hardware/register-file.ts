/** Register values as people have them: `ADDRESS VALUE` lines, U-Boot's `md`, or a regmap's file in debugfs. */
import { InputError } from '../../../../framework/input/input-error.ts';
import { pathKind } from '../../../io/path-kind.ts';
import { readText } from '../../../io/read-file.ts';
import type { RegisterValue } from './register-values.ts';

const PAIR = /^(?:0x)?([\da-f]+)(?:\s*[=,;]\s*|\s+)(?:0x)?([\da-f]+)$/i;
const DUMP_ROW = /^(?:0x)?([\da-f]+):((?:\s{1,2}(?:0x)?[\da-fX]+(?=\s|$))+)(.*)$/i;
/** The folder's name in debugfs says where a regmap starts: `fdd20000.clock-controller`, `dummy-syscon@0xfdc60000`. */
const REGMAP = /regmap\/(?:([\da-f]{4,})\.|[^/\s]*@(?:0x)?([\da-f]+))/i;
const PROMPT = /^(=>|\S*\s?[>#$])(\s|$)|^#|^\/\//;
const BYTES_IN_A_ROW = 16;

const fromHex = (digits: string): number => Number.parseInt(digits, 16);

export function parseRegisters(file: string, text: string, givenBase?: number): RegisterValue[] {
  const values = new Map<number, number>();
  let base = givenBase;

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
    const line = written.trim();
    const [, address, value] = PAIR.exec(line.replace(/\s+#.*/, '')) ?? [];
    const [, start, row = '', rest = ''] = DUMP_ROW.exec(line) ?? [];
    const [, device, syscon] = REGMAP.exec(line) ?? [];
    if (address && value) store((givenBase ?? 0) + fromHex(address), BigInt(`0x${value}`), 4);
    else if (start) {
      const words = row.trim().replaceAll('0x', '').split(/\s+/);
      const isRegmap = words.length === 1 && rest === '';
      if (isRegmap && base === undefined && start.length < 8)
        fail(`a regmap's dump has offsets, not addresses; say where it starts, as in ${file}@0xfdd20000`);
      const size = isRegmap ? 4 : Math.ceil((words[0] ?? '').length / 2);
      for (const [at, word] of words.slice(0, BYTES_IN_A_ROW / size).entries()) {
        const isValue = !/x/i.test(word) && word.length === words[0]?.length;
        if (isValue) store((isRegmap ? (base ?? 0) : 0) + fromHex(start) + at * size, BigInt(`0x${word}`), size);
      }
    } else if (device ?? syscon) base = givenBase ?? fromHex(device ?? syscon ?? '');
    else if (line !== '' && !PROMPT.test(line) && !/\bmd(\.\w)? /.test(line))
      fail('expected "ADDRESS VALUE" in hex, a row of U-Boot\'s md, or one of a regmap\'s registers file');
  }
  if (values.size === 0) throw new InputError('it holds no register values', { file });
  return [...values].map(([address, value]) => ({ address, value }));
}

/** `FILE@ADDRESS` is a file of offsets from that address. */
export function splitBase(given: string): { readonly file: string; readonly base?: number } {
  const [, file, base] = /^(.+)@(?:0x)?([\da-f]+)$/i.exec(given) ?? [];
  return file && base && !pathKind(given) ? { file, base: fromHex(base) } : { file: given };
}

export function readRegisterFile(given: string): RegisterValue[] {
  const { file, base } = splitBase(given);
  return parseRegisters(file, readText(file), base);
}
