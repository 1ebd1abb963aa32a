/** What keeps a trial from being judged. */
import { errname } from '../../../../framework/kernel/errno-names.ts';
import { hex } from '../agent/places.ts';
import { skipped, type Verdict } from './law.ts';
import { spell } from './steps.ts';
import type { Trial } from './trials.ts';

/** A crash has a law of its own, and a driver is free to refuse a call. */
export function whyUnfinished({ calls, outcomes, hardware }: Trial): Verdict | undefined {
  for (const [at, call] of calls.entries()) {
    const { death, result = [] } = outcomes[at] ?? {};
    if (death?.kind === 'absent') return skipped(`its driver calls ${death.what}(), which cannot run here`);
    if (death) return skipped(`${spell(call)} does not return`);
    const errno = errname(Number(result[0]));
    if (Number(result[0]) < 0) return skipped(`${spell(call)} gives ${errno ?? result[0]}`);
  }
  return hardware ? undefined : skipped('its driver dies when it is asked what the hardware says');
}

/** What such a driver reads next may be a status that only the chip could give. */
export function whyGuessed({ outcomes }: Trial): Verdict | undefined {
  const [address] = outcomes.flatMap(({ waits }) => waits);
  return address === undefined
    ? undefined
    : skipped(`its driver waits for the chip to change the register at ${hex(address)}`);
}
