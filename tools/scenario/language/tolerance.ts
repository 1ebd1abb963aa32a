/** The `~50ppm` that may follow a rate. */
import { ULONG_MAX } from '../../../framework/kernel/integers.ts';
import { Misread, quote } from './line.ts';
import { readUnsigned } from './numbers.ts';

const MOST_PPM = 1e6;

export function splitTolerance(word: string): [rate: string, ppm?: number] {
  const at = word.indexOf('~');
  if (at < 0) return [word];
  const [rate, tolerance] = [word.slice(0, at), word.slice(at)];
  const ppm = Number(/^~(\d+(?:\.\d{1,3})?)ppm$/i.exec(tolerance)?.[1]);
  if (!(ppm <= MOST_PPM)) {
    const form = `the likes of ~50ppm or ~0.125ppm, up to ${MOST_PPM}`;
    throw new Misread(`a tolerance is ${form}, not ${quote(tolerance)}`, tolerance);
  }
  if (!/^\d/.test(rate) || readUnsigned(rate) === ULONG_MAX) throw new Misread('a tolerance needs a rate before it');
  return [rate, ppm];
}

export const printTolerance = (ppm: number | undefined): string => (ppm === undefined ? '' : `~${ppm}ppm`);
