/** What happened during a call, in order. */
import { ABORT_RATE_CHANGE, type ClkTraceEvent, PRE_RATE_CHANGE } from '../../../framework/clk/index.ts';
import { ULONG_MAX } from '../../../framework/kernel/integers.ts';
import { NOTIFY_STOP_MASK } from '../../../framework/kernel/notifier.ts';
import { formatRate } from '../../io/format-rate.ts';
import type { CallEvent, CallRecord, Request } from './call-record.ts';
import { requestLines } from './describe-requests.ts';
import type { Tree } from './tree.ts';
import { consumerWords, holderWords, limiterWords, listed, rangeWords } from './words.ts';

/** Events that come in runs, which are told as one. */
const RUNS: Partial<Record<CallEvent['point'], string>> = {
  clk_prepare: 'prepares',
  clk_enable: 'enables',
  clk_disable: 'disables',
  clk_unprepare: 'unprepares',
  clk_set_rate: 'sets the rate of',
};

function refusalWords({ clock, reason, by }: ClkTraceEvent<'refused'>): string {
  const limiters = listed(by.map(limiterWords));
  switch (reason) {
    case 'protected':
      return `the rate of ${clock} is held${by.length > 0 ? ` by ${listed(by.map(holderWords))}` : ''}`;
    case 'out-of-range':
      return `what ${clock} offers lies outside the limits set by ${limiters}`;
    case 'disjoint-range':
      return `the new range has no rate in common with the limits set by ${limiters}`;
    case 'prepared':
      return `${clock} has SET_PARENT_GATE and is prepared${by.length > 0 ? ` by ${limiters}` : ''}`;
    case 'not-an-input':
      return `that parent is not among the inputs of ${clock}`;
    case 'fixed-rate':
      return `${clock} can neither set a rate nor pass the request to a parent`;
    case 'fixed-parent':
      return `${clock} has no set_parent op`;
  }
}

function notifierWords({ clock, consumer, event, old_rate, new_rate, result }: ClkTraceEvent<'notified'>): string {
  const listener = `the notifier on ${consumerWords(clock, consumer)}`;
  const change = `${formatRate(old_rate)} -> ${formatRate(new_rate)}`;
  if (event === PRE_RATE_CHANGE) return `${listener} ${result & NOTIFY_STOP_MASK ? 'VETOES' : 'accepts'} ${change}`;
  return `${listener} hears that ${change} is ${event === ABORT_RATE_CHANGE ? 'called off' : 'done'}`;
}

function rangeChangeWords({ clock, min, max }: ClkTraceEvent<'clk_set_rate_range'>, before: Tree): string {
  if (min > max) return 'refused: the minimum lies above the maximum';
  const wish = `the rate last requested of ${clock} (${formatRate(before.get(clock)?.req_rate)})`;
  const isDropped = min === 0 && max === ULONG_MAX;
  return isDropped
    ? `the handle's range goes, and ${wish} is asked for again`
    : `the handle's range is to be ${rangeWords(min, max)}, and ${wish} is fitted into it`;
}

function momentWords(event: CallEvent, before: Tree): string | undefined {
  switch (event.point) {
    case 'clk_set_rate_range':
      return rangeChangeWords(event, before);
    case 'message':
      return `${event.warning ? 'WARNING' : event.notice ? 'note' : 'the kernel logs'}: ${event.text}`;
    case 'refused':
      return `refused: ${refusalWords(event)}`;
    case 'notified':
      return notifierWords(event);
    case 'adopted':
      return `the orphan ${event.clock} finds its parent, ${event.parent}`;
    case 'clk_set_parent':
      return `switches ${event.clock} to ${event.parent ?? 'no parent'}`;
    case 'clk_set_phase':
      return `sets the phase of ${event.clock} to ${event.phase} degrees`;
    case 'clk_set_duty_cycle':
      return `sets the duty cycle of ${event.clock} to ${event.num}/${event.den}`;
    default:
      return undefined;
  }
}

function isPlanning(event: CallEvent): event is Request {
  return event.point === 'request' && event.asked.planning;
}

/** A change of rate starts with a trial that the plan then repeats, so the trial is told only if the plan lacks it. */
function describeRequest(request: Request, later: readonly CallEvent[], { api, before }: CallRecord): string[] {
  const planned = later.filter(isPlanning);
  const { asked, answer } = request;
  if (asked.planning) return requestLines(request, before, planned);
  if (asked.asker === null && planned[0]?.asked.clock === asked.clock) return [];
  const lines = requestLines(request, before, planned);
  const offer = answer?.error ? 0 : answer?.rate;
  const settled = api !== 'clk_round_rate' && asked.asker === null && offer === before.get(asked.clock)?.rate;
  return settled ? [...lines, `${asked.clock} is at ${formatRate(offer)} already, so the call ends here`] : lines;
}

export function describeEvents(record: CallRecord): string[] {
  const { events } = record;
  const lines: string[] = [];
  let run: string[] = [];
  for (const [index, event] of events.entries()) {
    const verb = RUNS[event.point];
    if (verb && 'clock' in event) {
      run.push(event.clock);
      if (events[index + 1]?.point === event.point) continue;
      lines.push(`${verb} ${listed(run)}`);
      run = [];
    } else if (event.point === 'request') {
      lines.push(...describeRequest(event, events.slice(index + 1), record));
    } else {
      const words = momentWords(event, record.before);
      if (words) lines.push(words);
    }
  }
  return lines;
}
