/** The kernel's clock, which stands still unless a test or a driver sleeps. */
import { checkUnsigned } from './arguments.ts';
import { kernelState } from './state.ts';

interface Timer {
  readonly dueMs: number;
  fire(): void;
}

/** Each timer is kept under its owner, who has at most one. */
export const time = kernelState(() => ({ nowMs: 0, timers: new Map<object, Timer>() }));

/** Moves the clock on, and fires the timers that fall due. It returns at once. */
export function msleep(msecs: number): void {
  const clock = time();
  const untilMs = clock.nowMs + checkUnsigned(msecs, 'msecs', 32);
  for (;;) {
    const [next] = [...clock.timers].sort(([, a], [, b]) => a.dueMs - b.dueMs);
    if (!next || next[1].dueMs > untilMs) break;
    const [owner, timer] = next;
    clock.timers.delete(owner);
    clock.nowMs = Math.max(clock.nowMs, timer.dueMs);
    timer.fire();
  }
  clock.nowMs = Math.max(clock.nowMs, untilMs);
}
