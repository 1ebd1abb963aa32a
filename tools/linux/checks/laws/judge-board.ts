import { counted } from '../../../../framework/input/counted.ts';
import type { Clock } from '../../board/clocks.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { CHANGES_NO_OTHER_CLOCK } from './changes-no-other.ts';
import { HOLDS_SECOND_TIME } from './holds-second-time.ts';
import { INPUTS_ARE_SPELT_RIGHT } from './input-names.ts';
import { INPUT_READS_BACK } from './input-reads-back.ts';
import { isViolation, type Law, skipped, sumUp, type Verdict } from './law.ts';
import { NO_CRASH_OR_WARNING } from './no-crash-or-warning.ts';
import { NO_LOCK_LEFT_HELD } from './no-lock-left-held.ts';
import { NOT_OWN_ANCESTOR } from './not-own-ancestor.ts';
import { NOTHING_LEAKED } from './nothing-leaked.ts';
import { RATE_IS_NO_ERRNO } from './rate-is-no-errno.ts';
import { RESTORED_AFTER_RESUME } from './restored-after-resume.ts';
import { ROUNDED_RATE_IS_SET } from './rounded-rate-is-set.ts';
import { TIMEOUT_IS_REPORTED } from './timeout-is-reported.ts';
import { Trials } from './trials.ts';

export const LAWS: readonly Law[] = [
  INPUTS_ARE_SPELT_RIGHT,
  NOT_OWN_ANCESTOR,
  INPUT_READS_BACK,
  ROUNDED_RATE_IS_SET,
  HOLDS_SECOND_TIME,
  RATE_IS_NO_ERRNO,
  CHANGES_NO_OTHER_CLOCK,
  NO_CRASH_OR_WARNING,
  NO_LOCK_LEFT_HELD,
  NOTHING_LEAKED,
  TIMEOUT_IS_REPORTED,
  RESTORED_AFTER_RESUME,
];

/** With this many clocks, a fault lies in the code that they share and not in each one's own data. */
const MANY = 5;

/** A violation that blames another clock moves to that one. */
export function placeBlame(tried: ReadonlyMap<Clock, readonly Verdict[]>): Map<Clock, Verdict> {
  const blamed = new Map([...tried.keys()].map((clock): [Clock, Verdict[]] => [clock, []]));
  const kept = [...tried].map(([clock, verdicts]) => {
    const own = verdicts.map((verdict) => {
      const culprit = (isViolation(verdict) && verdict.culprit) || clock;
      if (culprit === clock || !blamed.has(culprit)) return verdict;
      blamed.get(culprit)?.push(verdict);
      return skipped(`${culprit.name} is at fault`);
    });
    return { clock, own };
  });
  return new Map(kept.map(({ clock, own }) => [clock, sumUp([...own, ...(blamed.get(clock) ?? [])])]));
}

/** One fault is one failure: the first of a group by name fails, and tells of the rest. */
export function mergeAlike<Subject extends Pick<Clock, 'name' | 'node'>>(
  verdicts: ReadonlyMap<Subject, Verdict>,
  noun = 'clock',
): Map<Subject, Verdict> {
  const groups = new Map<string, Subject[]>();
  for (const [clock, verdict] of verdicts) {
    const key = isViolation(verdict) && verdict.signature && `${clock.node} ${verdict.signature}`;
    if (key) groups.set(key, [...(groups.get(key) ?? []), clock]);
  }
  const merged = new Map(verdicts);
  for (const group of groups.values()) {
    const [first, ...rest] = group.sort((a, b) => (a.name < b.name ? -1 : 1));
    const violation = first && verdicts.get(first);
    if (group.length < MANY || !violation || !isViolation(violation)) continue;
    const also = `So do ${counted(rest.length, `more ${noun}`)}, which are skipped: ${rest.map(({ name }) => name).join(' ')}`;
    merged.set(first, { ...violation, text: [...violation.text, also] });
    for (const clock of rest) merged.set(clock, skipped(`it fails as ${first.name} does`));
  }
  return merged;
}

/** Holds a whole board to a law at once, since a trial of one provider's clock may show a fault in another's. */
export class BoardJudge {
  readonly #trials: Trials;
  readonly #judged = new Map<Law, Promise<Map<Clock, Verdict>>>();

  constructor(board: RunningBoard) {
    this.#trials = new Trials(board);
  }

  verdicts(law: Law): Promise<Map<Clock, Verdict>> {
    const verdicts = this.#judged.get(law) ?? this.#judge(law);
    this.#judged.set(law, verdicts);
    return verdicts;
  }

  async #judge(law: Law): Promise<Map<Clock, Verdict>> {
    const { board } = this.#trials;
    const clocks = board.clocks.filter((clock) => !board.isStandIn(clock) && law.appliesTo(clock, board));
    const tried = clocks.map(async (clock) => [clock, await law.judge(clock, this.#trials)] as const);
    return mergeAlike(placeBlame(new Map(await Promise.all(tried))));
  }
}
