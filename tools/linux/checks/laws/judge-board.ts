import { counted } from '../../../../framework/input/counted.ts';
import type { Clock } from '../../board/clocks.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { CHANGES_NO_OTHER_CLOCK } from './changes-no-other.ts';
import { INPUTS_ARE_SPELT_RIGHT } from './input-names.ts';
import { INPUT_READS_BACK } from './input-reads-back.ts';
import { isFinding, type Law, skipped, sumUp, type Verdict } from './law.ts';
import { NO_CRASH_OR_WARNING } from './no-crash-or-warning.ts';
import { NOT_OWN_ANCESTOR } from './not-own-ancestor.ts';
import { ROUNDED_RATE_IS_SET } from './rounded-rate-is-set.ts';
import { Trials } from './trials.ts';

export const LAWS: readonly Law[] = [
  ...[INPUTS_ARE_SPELT_RIGHT, NOT_OWN_ANCESTOR, INPUT_READS_BACK],
  ...[ROUNDED_RATE_IS_SET, CHANGES_NO_OTHER_CLOCK, NO_CRASH_OR_WARNING],
];

/** With this many clocks, a fault lies in the code that they share and not in each one's own data. */
const CROWD = 5;

/** A finding that blames another clock moves to that one. */
export function placeBlame(tried: ReadonlyMap<Clock, readonly Verdict[]>): Map<Clock, Verdict> {
  const blamed = new Map([...tried.keys()].map((clock): [Clock, Verdict[]] => [clock, []]));
  const kept = [...tried].map(([clock, verdicts]) => {
    const own = verdicts.map((verdict) => {
      const culprit = (isFinding(verdict) && verdict.culprit) || clock;
      if (culprit === clock || !blamed.has(culprit)) return verdict;
      blamed.get(culprit)?.push(verdict);
      return skipped(`${culprit.name} is at fault`);
    });
    return { clock, own };
  });
  return new Map(kept.map(({ clock, own }) => [clock, sumUp([...own, ...(blamed.get(clock) ?? [])])]));
}

/** One fault is one failure: the first of a crowd by name fails, and tells of the rest. */
export function foldCrowds(verdicts: ReadonlyMap<Clock, Verdict>): Map<Clock, Verdict> {
  const crowds = new Map<string, Clock[]>();
  for (const [clock, verdict] of verdicts) {
    const key = isFinding(verdict) && verdict.sign && `${clock.node} ${verdict.sign}`;
    if (key) crowds.set(key, [...(crowds.get(key) ?? []), clock]);
  }
  const folded = new Map(verdicts);
  for (const crowd of crowds.values()) {
    const [first, ...rest] = crowd.sort((a, b) => (a.name < b.name ? -1 : 1));
    const finding = first && verdicts.get(first);
    if (crowd.length < CROWD || !finding || !isFinding(finding)) continue;
    const also = `So do ${counted(rest.length, 'more clock')}, which are skipped: ${rest.map(({ name }) => name).join(' ')}`;
    folded.set(first, { ...finding, text: [...finding.text, also] });
    for (const clock of rest) folded.set(clock, skipped(`it fails as ${first.name} does`));
  }
  return folded;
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
    const clocks = board.clocks.filter((clock) => !board.isStandIn(clock) && law.appliesTo(clock));
    const tried = clocks.map(async (clock) => [clock, await law.judge(clock, this.#trials)] as const);
    return foldCrowds(placeBlame(new Map(await Promise.all(tried))));
  }
}
