/** The story of a TypeScript case, which has no steps to go by: each call from outside the framework is one. */
import type { ClkTraceEvent } from '../../../framework/clk/index.ts';
import { currentKernel } from '../../../framework/kernel/state.ts';
import { formatRate } from '../../io/format-rate.ts';
import { CallRecorder } from './call-record.ts';
import { lookOnKernel, markCalls } from './kernel-calls.ts';
import { type Listener, listen } from './listener.ts';
import { type DrawTree, describeRecord, describeTree } from './story.ts';
import { consumerWords, errnoWords, indented } from './words.ts';

/** A failure is about the last things that happened. */
const CALLS_KEPT = 50;

export interface CallExplainer {
  /** The calls so far and the tree as it stands. No lines if the case has not touched a clock. */
  lines(): string[];
  stop(): void;
}

interface OpenCall {
  readonly start: ClkTraceEvent<'call_start'>;
  readonly recorder: CallRecorder;
}

function resultWords(call: string, result: number): string {
  return result >= 0 && /_(round|get)_rate$/.test(call) ? formatRate(result) : errnoWords(result);
}

function describeCall(
  { start: { call, clock, consumer, args }, recorder }: OpenCall,
  result: number | undefined,
): string[] {
  const subject = consumer && !consumer.provider ? consumerWords(clock, consumer) : clock;
  const words = args.map((value) =>
    typeof value === 'number' && call.includes('rate') ? formatRate(value) : String(value),
  );
  const outcome = result === undefined ? 'did not return' : `=> ${resultWords(call, result)}`;
  const title = `${call}(${[subject, ...words].join(', ')}) ${outcome}`;
  return [title, ...indented(describeRecord(recorder.end(call, clock || undefined)))];
}

/** Starts listening on the running kernel. `lines` must be called while that kernel is still the running one. */
export function followCalls(drawTree: DrawTree): CallExplainer {
  const told: string[][] = [];
  let dropped = 0;
  let depth = 0;
  let open: OpenCall | undefined;
  const { real } = currentKernel();
  const look = real && lookOnKernel();

  function hear(event: ClkTraceEvent): void {
    if (event.point === 'call_start' && depth++ === 0) open = { start: event, recorder: new CallRecorder(look?.tree) };
    open?.recorder.hear(event);
    if (event.point !== 'call_done' || !open || --depth > 0) return;
    told.push(describeCall(open, event.result));
    dropped += told.splice(0, told.length - CALLS_KEPT).length;
    open = undefined;
  }

  const listener: Listener = { hear, log: (message) => open?.recorder.log(message) };
  return {
    stop: real ? markCalls(real, listener) : listen(listener),
    lines() {
      const calls = [
        ...(dropped > 0 ? [`(${dropped} earlier calls)`] : []),
        ...told.flat(),
        ...(open ? describeCall(open, undefined) : []),
      ];
      return [
        ...(calls.length > 0 ? ['The story so far:', ...indented(calls)] : []),
        ...describeTree(look?.isLarge() ? () => [] : drawTree),
      ];
    },
  };
}
