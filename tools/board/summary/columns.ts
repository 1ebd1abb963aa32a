import type { ClockFacts } from '../board.ts';

/** A column after the clock's name. */
export interface Column {
  readonly title: string;
  readonly accepts: (cell: string) => boolean;
  readonly store: (facts: ClockFacts, cell: string) => void;
  readonly isVendor?: true;
}

/** The columns of one table. Consumers, if it lists them, come after the rest. */
export interface Layout {
  readonly columns: readonly Column[];
  readonly hasConsumers: boolean;
}

const HIGHEST_ERRNO = 4095n;

/** A driver that fails to read its rate often returns an errno, which is printed as an unsigned long. */
function readUnsigned(cell: string): number {
  const signed = BigInt.asIntN(64, BigInt(cell));
  return signed < -1n && signed >= -HIGHEST_ERRNO ? Number(signed) : Number(cell);
}

function numeric(title: string, field: keyof ClockFacts, pattern: RegExp): Column {
  return {
    title,
    accepts: (cell) => pattern.test(cell),
    store: (facts, cell) => /\d/.test(cell) && Object.assign(facts, { [field]: readUnsigned(cell) }),
  };
}

// The kernel pads no number with zeros, as a dump of registers does. A leak can take a count to any 32-bit value.
const COUNT = /^-?(?!0\d)\d{1,10}$/;
const UNSIGNED = /^(?!0\d)\d{1,20}$/;

export const ENABLE = numeric('enable count', 'enableCount', COUNT);
export const PREPARE = numeric('prepare count', 'prepareCount', COUNT);
export const PROTECT = numeric('protect count', 'protectCount', COUNT);
export const RATE = numeric('rate', 'rate', UNSIGNED);
export const ACCURACY = numeric('accuracy', 'accuracy', UNSIGNED);
export const PHASE = numeric('phase', 'phase', /^(-?\d{1,3}|-{1,5})$/);
export const DUTY = numeric('duty cycle', 'dutyCycle', /^\d{1,6}$/);
export const HARDWARE: Column = {
  title: 'hardware enable',
  accepts: (cell) => /^[YN?]$/.test(cell),
  store: (facts, cell) => cell !== '?' && Object.assign(facts, { hardwareEnabled: cell === 'Y' }),
};

export function vendorColumn(title: string): Column {
  return {
    title,
    isVendor: true,
    accepts: () => true,
    store(facts, cell) {
      facts.vendor ??= new Map();
      facts.vendor.set(title, cell);
    },
  };
}

export function isNumber(word: string | undefined): boolean {
  return word !== undefined && /^-?(?!0\d)\d+$/.test(word);
}

/** Whether a word could stand in one of the kernel's own columns. */
export function isCell(word: string | undefined): boolean {
  return isNumber(word) || /^(-----|[YN?])$/.test(word ?? '');
}

/** Whether a word could be a register's address or value. A clock may be called so too, but few are. */
export function isHexadecimal(word: string): boolean {
  return /^(0x[\da-f]+|\d[\da-f]*|[a-f][\da-f]|[\da-f]{8,16}):?$/i.test(word);
}

/** Whether a line carries on the row above it. A clock may be called `N`, but then its counts follow. */
export function carriesOn([first, second]: readonly string[]): boolean {
  return isCell(first) && !(HARDWARE.accepts(first ?? '') && isNumber(second));
}
