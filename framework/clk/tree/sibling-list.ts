import type { Core } from './core.ts';

/**
 * Clocks under one parent, newest first. The links live in the clocks, as in the kernel, and that shows: a walk whose
 * next clock is moved to another parent carries on among that parent's children.
 */
export class SiblingList {
  newest: Core | null = null;
  #arrivals = 0;

  /** Takes `core` from the list that it is in, if any. */
  add(core: Core): void {
    core.list?.remove(core);
    core.list = this;
    core.joinedAt = ++this.#arrivals;
    core.olderSibling = this.newest;
    if (this.newest) this.newest.newerSibling = core;
    this.newest = core;
  }

  remove(core: Core): void {
    if (core.newerSibling) core.newerSibling.olderSibling = core.olderSibling;
    else this.newest = core.olderSibling;
    if (core.olderSibling) core.olderSibling.newerSibling = core.newerSibling;
    core.list = core.newerSibling = core.olderSibling = null;
  }

  /** The clock in hand may leave the list. */
  *[Symbol.iterator](): Generator<Core> {
    for (let core = this.newest; core; ) {
      const next: Core | null = core.olderSibling;
      yield core;
      core = next;
    }
  }
}
