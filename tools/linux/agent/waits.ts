/** What a driver waits for: a register, and the bits of it that end the wait. */
import type { Wait } from '../../../suites/board/calls.ts';
import type { Trace } from './outcome.ts';

/** The usual first guess, which is all that is known of a wait during the boot. */
const EVERY_BIT = 0xffffffff;

export function waitsIn({ events }: Pick<Trace, 'events'>): Wait[] {
  const waits: { address: number; bits: number }[] = [];
  for (const event of events) {
    if (event.kind === 'waited') waits.push({ address: event.address, bits: EVERY_BIT });
    if (event.kind !== 'guessed') continue;
    const wait = waits.findLast(({ address }) => address === event.address);
    if (wait) wait.bits = event.bits;
  }
  return [...new Map(waits.map((wait) => [`${wait.address} ${wait.bits}`, wait])).values()];
}
