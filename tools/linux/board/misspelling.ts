import { editDistance } from '../../../framework/input/did-you-mean.ts';

/** Short names, such as `mpll` and `vpll`, are a letter apart by design. */
const SHORTEST_WITH_A_SLIP = 8;

const plain = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, '');

/** The same but for case and punctuation, or one slip of the keys away. A first letter tells `aclk` from `hclk`. */
export function isMisspelling(written: string, name: string): boolean {
  if (plain(written) === plain(name)) return true;
  const mayBeNear =
    written.length >= SHORTEST_WITH_A_SLIP && written[0] === name[0] && Math.abs(written.length - name.length) <= 1;
  return mayBeNear && editDistance(written, name) === 1;
}
