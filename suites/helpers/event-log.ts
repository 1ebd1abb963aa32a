import {
  type Clk,
  type ClkHw,
  type ClkNotifierBlock,
  type ClkTraceEvent,
  type ClkTracePoint,
  clk_hw_get_name,
  clk_notifier_register,
  clk_notifier_unregister,
  PRE_RATE_CHANGE,
  traceClocks,
} from '../../framework/clk/index.ts';
import { NOTIFY_OK } from '../../framework/kernel/notifier.ts';
import { KUNIT_ASSERT_EQ, type Kunit, kunit_add_action } from '../../kunit/index.ts';
import { eventOf, notifierEventKind } from './clock-events.ts';

const POINTS = ['clk_prepare', 'clk_unprepare', 'clk_enable', 'clk_disable', 'clk_set_rate', 'clk_set_parent'] as const;
type Point = (typeof POINTS)[number];

function describe(trace: ClkTraceEvent<Point>): string {
  const { kind, args } = eventOf(trace);
  return `${kind}(${args.join()})`;
}

/** What the framework did, in order, as one line of text that a test can compare. It reads like a scenario's `events`. */
export class EventLog {
  readonly #test: Kunit;
  readonly #entries: string[] = [];

  constructor(test: Kunit, points: readonly Point[] = POINTS) {
    this.#test = test;
    this.follow(points, describe);
  }

  /** Logs what `toEntry` makes of each event at `points`, unless that is null. */
  follow<Other extends ClkTracePoint>(
    points: readonly Other[],
    toEntry: (event: ClkTraceEvent<Other>) => string | null,
  ): this {
    const stop = traceClocks((event) => {
      const entry = toEntry(event);
      if (entry !== null) this.note(entry);
    }, points);
    kunit_add_action(this.#test, stop);
    return this;
  }

  /** Adds an entry of the test's own. */
  note(entry: string): void {
    this.#entries.push(entry);
  }

  /** An op that logs its clock and its arguments under `name`, and returns 0. */
  op(name: string): (hw: ClkHw, ...args: unknown[]) => number {
    return (hw, ...args) => {
      this.note(`${name}(${[clk_hw_get_name(hw), ...args].join()})`);
      return 0;
    };
  }

  /** Logs the notifier calls on `clk` under `name`, and answers those before a change with `answer`. */
  listen(clk: Clk, name: string, answer: number = NOTIFY_OK, priority = 0): ClkNotifierBlock {
    const block: ClkNotifierBlock = {
      priority,
      notifier_call: (_block, action, { old_rate, new_rate }) => {
        this.note(`${notifierEventKind(action)}(${name},${old_rate},${new_rate})`);
        return action === PRE_RATE_CHANGE ? answer : NOTIFY_OK;
      },
    };
    KUNIT_ASSERT_EQ(this.#test, clk_notifier_register(clk, block), 0);
    kunit_add_action(this.#test, () => clk_notifier_unregister(clk, block));
    return block;
  }

  /** The entries since the last call. */
  take(): string {
    return this.#entries.splice(0).join(' ');
  }
}
