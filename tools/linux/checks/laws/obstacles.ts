/** What keeps a trial from being judged. */

import { errname } from '../../../../framework/kernel/errno-names.ts';
import { printAddress } from '../../../scenario/language/numbers.ts';
import type { Clock } from '../../board/clocks.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { skipped, type Verdict } from './law.ts';
import { spell } from './steps.ts';
import type { Trial } from './trials.ts';

/** A crash has a law of its own, and a driver is free to refuse a call. */
export function whyUnfinished({ calls, outcomes, hardware }: Trial): Verdict | undefined {
  for (const [at, call] of calls.entries()) {
    const outcome = outcomes[at];
    const death = outcome?.death;
    if (death?.kind === 'absent') return skipped(`its driver calls ${death.what}(), which cannot run here`);
    if (!outcome || outcome.death) return skipped(`${spell(call)} does not return`);
    const answer = Number(outcome.answer);
    if (answer < 0) return skipped(`${spell(call)} gives ${errname(answer) ?? answer}`);
    // The core hands on a notifier's own code, which is above zero.
    if (answer > 0 && call[0].startsWith('clk_set_')) return skipped(`a notifier refuses ${spell(call)}`);
  }
  return hardware ? undefined : skipped('its driver dies when it is asked what the hardware says');
}

/** What such a driver reads next may be a status that only the chip could give. */
export function whyGuessed({ outcomes }: Trial): Verdict | undefined {
  const [address] = outcomes.flatMap(({ waits }) => waits);
  return address === undefined
    ? undefined
    : skipped(`its driver waits for the chip to change the register at ${printAddress(address)}`);
}

export const IS_ORPHAN = 'it is an orphan: an input above it does not exist here';

export function whyNoRates({ name }: Clock, { states }: RunningBoard): Verdict {
  const { orphan, parent = '' } = states.get(name) ?? {};
  if (orphan) return skipped(IS_ORPHAN);
  return skipped(
    states.get(parent)?.rate === 0 ? `its parent ${parent} stands at 0 Hz` : 'it grants no rate that it is asked for',
  );
}
