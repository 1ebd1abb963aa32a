/** The kernel's format strings, for its log and for the harness's messages. */
import { inspect } from 'node:util';
import { IS_ERR } from './err-ptr.ts';
import { errname } from './errno-names.ts';
import { toBigInt } from './integers.ts';

/** A format and its arguments, or finished text such as a template string. */
export type Format = [format: string, ...args: unknown[]];

/** The method with which an object answers to the letters after `%p`, as a node does to `%pOF`. */
export const AS_POINTER = Symbol('AS_POINTER');

interface Pointee {
  [AS_POINTER]?(letters: string): string | undefined;
}

interface Field {
  readonly flags: string;
  readonly width: number;
  readonly precision: number | undefined;
}

const CONVERSION =
  /%(?:%|([-+ #0]*)(\*|\d{0,3})(?:\.(\*|\d{0,3}))?(hh?|ll?|[Lzt])?([cdiouxXs]|p(?:OF[fnpPcC]*|Cn?|ap?|ad|e)?))/g;
const BITS: Readonly<Record<string, number>> = { hh: 8, h: 16, '': 32 };
const BASES: Readonly<Record<string, number>> = { o: 8, x: 16, X: 16 };
const LONGEST_FIELD = 999;

function pad(text: string, { flags, width }: Field): string {
  return flags.includes('-') ? text.padEnd(width) : text.padStart(width);
}

/** As in C, the value is first cut to the size that the format names: 32 bits unless it says otherwise. */
function integer(value: bigint, type: string, size: string, field: Field): string {
  const { flags, width, precision = 0 } = field;
  const isSigned = type === 'd' || type === 'i';
  const cut = (isSigned ? BigInt.asIntN : BigInt.asUintN)(BITS[size] ?? 64, value);
  const digits = (cut < 0n ? -cut : cut).toString(BASES[type] ?? 10).padStart(precision, '0');
  let lead = '';
  if (isSigned) lead = cut < 0n ? '-' : (['+', ' '].find((flag) => flags.includes(flag)) ?? '');
  else if (flags.includes('#') && type !== 'u') lead = type !== 'o' ? '0x' : cut === 0n ? '' : '0';
  const zeros = flags.includes('0') && !flags.includes('-') ? width - lead.length : 0;
  const text = lead + digits.padStart(zeros, '0');
  return pad(type === 'X' ? text.toUpperCase() : text, field);
}

/** What no C argument could be, such as a fraction or an object, is shown as it is. */
function plain(value: unknown): string {
  if (IS_ERR(value)) return String(value.errno);
  return typeof value === 'object' ? inspect(value, { depth: 0, breakLength: Infinity }) : String(value);
}

function pointer(value: unknown, letters: string): string {
  if (IS_ERR(value)) return letters === 'e' ? (errname(value.errno) ?? plain(value)) : plain(value);
  return (value as Pointee | undefined)?.[AS_POINTER]?.(letters) ?? plain(value);
}

function convert(value: unknown, type: string, size: string, field: Field): string {
  const isWhole = typeof value === 'bigint' || Number.isInteger(value);
  if (type === 's') return pad((value === null ? '(null)' : plain(value)).slice(0, field.precision), field);
  if (type.startsWith('pa') && isWhole) return convert(value, 'x', 'l', { flags: '#0', width: 18, precision: 0 });
  if (type.startsWith('p')) return pad(value === null ? '(null)' : pointer(value, type.slice(1)), field);
  if (!isWhole && typeof value !== 'boolean') return pad(plain(value), field);
  const whole = toBigInt(typeof value === 'boolean' ? Number(value) : (value as number | bigint));
  return type === 'c' ? pad(String.fromCharCode(Number(whole & 0xffn)), field) : integer(whole, type, size, field);
}

/** Text with no arguments is left as it is. A final newline is dropped, and arguments that are left over are added. */
export function vsprintf(format: unknown, args: readonly unknown[]): string {
  const text = String(format ?? '').replace(/\n$/, '');
  if (args.length === 0) return text;
  const rest = [...args];
  const amount = (given: string): number =>
    Math.max(-LONGEST_FIELD, Math.min(Number(given === '*' ? rest.shift() : given) || 0, LONGEST_FIELD));
  const fill = (whole: string, flags: string, wide: string, precise?: string, size = '', type?: string): string => {
    if (type === undefined) return '%';
    if (rest.length < whole.split('*').length) return whole;
    const width = amount(wide);
    const precision = precise === undefined ? undefined : Math.max(0, amount(precise));
    return convert(rest.shift(), type, size, {
      flags: width < 0 ? `${flags}-` : flags,
      width: Math.abs(width),
      precision,
    });
  };
  return [text.replace(CONVERSION, fill), ...rest.map(plain)].join(' ');
}
