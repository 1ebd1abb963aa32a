import { kernelState } from '../../kernel/state.ts';
import type { ClkHw } from '../contracts.ts';
import type { Core } from '../tree/core.ts';

/** What an orphan waits for: the registration of a name or of a `clk_hw`. */
export type Awaited = string | ClkHw;

/**
 * The kernel retries every parentless orphan after every registration, which takes quadratic time. Here an orphan
 * that cannot succeed before some clock appears sleeps until then, as long as trying it calls no driver.
 */
class OrphanQueue {
  readonly #due = new Set<Core>();
  readonly #asleep = new Map<Awaited, Core[]>();

  /** Has `orphan` tried in the next round. */
  call(orphan: Core): void {
    this.#due.add(orphan);
  }

  sleep(orphan: Core, until: Awaited): void {
    const sleepers = this.#asleep.get(until);
    if (sleepers) sleepers.push(orphan);
    else this.#asleep.set(until, [orphan]);
  }

  announce(arrival: Awaited): void {
    for (const orphan of this.#asleep.get(arrival) ?? []) this.#due.add(orphan);
    this.#asleep.delete(arrival);
  }

  /** The clocks to try now, newest first. Some may have found a parent or been unregistered meanwhile. */
  takeRound(): Core[] {
    if (this.#due.size === 0) return [];
    const round = [...this.#due].sort((a, b) => b.joinedAt - a.joinedAt);
    this.#due.clear();
    return round;
  }
}

export const orphanQueue = kernelState(() => new OrphanQueue());
