import { errname } from '../../../../framework/kernel/errno-names.ts';
import type { Clock } from '../../board/clocks.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { wordFor } from '../../board/words.ts';
import { ratesToldTo } from './excuses.ts';
import { failed, type Law, PASSED, skipped, type Verdict } from './law.ts';
import { whyUnfinished } from './obstacles.ts';
import { type Call, spell, stepOf } from './steps.ts';
import { isTunable, type Trials } from './trials.ts';

const MAX_ERRNO = 4095;
/** Above every rate that is in use, and below an errno in 32 bits. */
const LOWEST_ERRNO = 2 ** 32 - MAX_ERRNO;

/** In a `long`, or cut to a `u32` on its way. All ones is left out: drivers saturate at that. */
function isErrno(rate: number): boolean {
  const errno = rate > 0 ? rate - 2 ** 32 : rate;
  return rate >= 2 ** 64 - MAX_ERRNO - 1 || (errno < -1 && errname(errno) !== undefined);
}

/** After `calls`. A clock below such a one gets its rate from there, and is not to blame. */
async function judgeReading(clock: Clock, calls: readonly Call[], rate: number, board: RunningBoard): Promise<Verdict> {
  if (!isErrno(rate)) return PASSED;
  const [, [own, recalculated]] = await board.agent.tryThenAsk(calls, [
    ['state', clock],
    ['op', clock, 'recalc_rate'],
  ]);
  if (own.death || recalculated.death) return skipped('its driver dies when it is asked for its rate');
  const parent = board.clock(own.answer.parent);
  const [, [above]] = await board.agent.tryThenAsk(calls, [['state', parent ?? clock]]);
  if (parent && !above.death && above.answer.rate >= LOWEST_ERRNO) return skipped(`its rate comes from ${parent.name}`);
  const errno = recalculated.answer > 0 ? recalculated.answer - 2 ** 32 : recalculated.answer;
  if (errno >= -1 || !errname(errno)) return PASSED;
  const last = calls.at(-1);
  const check = { field: 'rate', comparison: '<', value: LOWEST_ERRNO } as const;
  return {
    ...failed(
      [
        `${last ? `after ${spell(last)}` : 'at the start'}, the recalc_rate of ${clock.name} gives ${errname(errno)}, which is taken for a rate`,
      ],
      [
        ...calls.map((call) => stepOf(call)),
        stepOf(['clk_get_rate', clock], undefined, { kind: 'expect', clock: wordFor(clock.name), fields: [check] }),
      ],
    ),
    signature: `recalc_rate ${clock.opsAddress}`,
  };
}

/** A `determine_rate` that puts its errno in the request seems to refuse, and the core then sets that rate. */
async function judgeRefusal(clock: Clock, trials: Trials): Promise<Verdict[]> {
  const refused = [...(await trials.answers(clock))].find(([, [answer = 0]]) => answer < -1 && isErrno(answer));
  if (!refused) return [];
  const [request, [errno = 0]] = refused;
  const trial = await trials.rate(clock, request);
  if (!ratesToldTo(clock, trial).some(isErrno)) return [PASSED];
  const text = `asked for ${request} Hz, ${clock.name} gives ${errname(errno)} as the rate, and is then set to that`;
  return [
    { ...failed([text], [stepOf(['clk_set_rate', clock, request], errno)]), signature: `rounding ${clock.opsAddress}` },
  ];
}

export const RATE_IS_NO_ERRNO: Law = {
  name: 'rate_is_no_errno',
  appliesTo: ({ ops }) => ops.has('recalc_rate'),
  async judge(clock, trials) {
    const { board } = trials;
    const made = [...(await trials.inputs(clock)), ...(await trials.rates(clock))].filter((one) => !whyUnfinished(one));
    return [
      await judgeReading(clock, [], board.states.get(clock.name)?.rate ?? 0, board),
      ...(await Promise.all(
        made.map(({ calls, hardware }) => judgeReading(clock, calls, hardware?.ownRate ?? 0, board)),
      )),
      ...(isTunable(clock) ? await judgeRefusal(clock, trials) : []),
    ];
  },
};
