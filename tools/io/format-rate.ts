import { errname } from '../../framework/kernel/errno-names.ts';

const UNITS = [
  ['GHz', 9],
  ['MHz', 6],
  ['kHz', 3],
] as const;

/** Never rounded, since one hertz can be the whole fault: `66.666666 MHz`. */
export function formatRate(rate: number | undefined): string {
  if (rate === undefined) return '?';
  if (rate < 0) return errname(rate) ?? String(rate);
  if (rate >= 2 ** 64) return 'ULONG_MAX';
  const digits = BigInt(rate).toString();
  const [unit, places] = UNITS.find(([, zeros]) => digits.length > zeros) ?? ['Hz', 0];
  const point = digits.length - places;
  return `${digits.slice(0, point)}${`.${digits.slice(point)}`.replace(/\.?0*$/, '')} ${unit}`;
}
