/** Gathers what happens during one call: the trace, the log, and the tree before and after. */
import type { ClkTraceEvent } from '../../../framework/clk/index.ts';
import type { KernelMessage } from '../../../framework/kernel/state.ts';
import { snapshot, type Tree } from './tree.ts';
import { unlessGone } from './unless-gone.ts';

/** Why a clock's answer to a request is not what was asked for. */
export type Constraint = ClkTraceEvent<'rate_clamped' | 'rate_held'>;

export interface Request {
  readonly point: 'request';
  readonly asked: ClkTraceEvent<'clk_rate_request_start'>;
  /** Absent if the kernel crashed before it answered. */
  answer?: ClkTraceEvent<'clk_rate_request_done'>;
  /** The requests that the clock made of others to find its answer. Of many, only the first few and the chosen stay. */
  trials: Request[];
  trialCount: number;
  readonly constraints: Constraint[];
}

export type CallEvent = ClkTraceEvent | Request | ({ readonly point: 'message' } & KernelMessage);

export interface CallRecord {
  /** The function that was called. */
  readonly api: string;
  /** The clock that it was called on. */
  readonly target: string | undefined;
  readonly events: readonly CallEvent[];
  readonly before: Tree;
  readonly after: Tree;
}

export const FEW_TRIALS = 4;
/** A wide divider can try its parent millions of times. */
const MOST_TRIALS_KEPT = 4096;

/** The trial whose outcome the clock built its answer on. Of equals, the one that asked for just that. */
export function chosenTrial({ answer, trials }: Request): Request | undefined {
  if (!answer) return trials.at(-1);
  if (answer.error) return undefined;
  const equals = trials.filter(
    (trial) => trial.asked.clock === answer.parent && trial.answer?.rate === answer.parent_rate && !trial.answer.error,
  );
  return equals.find((trial) => trial.asked.rate === answer.parent_rate) ?? equals[0];
}

export class CallRecorder {
  readonly #look: () => Tree;
  readonly #before: Tree;
  readonly #events: CallEvent[] = [];
  readonly #open: Request[] = [];

  constructor(look: () => Tree = snapshot) {
    this.#look = look;
    this.#before = unlessGone(look, new Map());
  }

  hear(event: ClkTraceEvent): void {
    const request = this.#open.at(-1);
    if (event.point === 'clk_rate_request_start') this.#start(event, request);
    else if (event.point === 'clk_rate_request_done') this.#finish(event);
    else if (event.point === 'rate_clamped' || event.point === 'rate_held') request?.constraints.push(event);
    else if (!/_complete$|^call_/.test(event.point)) this.#events.push(event);
  }

  log(message: KernelMessage): void {
    this.#events.push({ point: 'message', ...message });
  }

  end(api: string, target: string | undefined): CallRecord {
    return { api, target, events: this.#events, before: this.#before, after: unlessGone(this.#look, this.#before) };
  }

  #start(asked: Request['asked'], outer: Request | undefined): void {
    const request: Request = { point: 'request', asked, trials: [], trialCount: 0, constraints: [] };
    this.#open.push(request);
    if (!outer) this.#events.push(request);
    else outer.trials[Math.min(outer.trialCount++, MOST_TRIALS_KEPT)] = request;
  }

  #finish(answer: NonNullable<Request['answer']>): void {
    const request = this.#open.pop();
    if (!request) return;
    request.answer = answer;
    const chosen = chosenTrial(request);
    request.trials = request.trials.filter((trial, index) => index < FEW_TRIALS || trial === chosen);
  }
}
