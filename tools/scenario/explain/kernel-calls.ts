/** A real kernel has no trace point at the start and the end of a call, so these are marked at the seam. */
import { __clk_get_name, type Clk, type ClkHw } from '../../../framework/clk/index.ts';
import type { RealKernel } from '../../../framework/kernel/state.ts';
import { type Listener, listen } from './listener.ts';
import { snapshot, type Tree } from './tree.ts';
import { unlessGone } from './unless-gone.ts';

const ON_A_HANDLE = /^clk_((un)?prepare|enable|disable|round_rate|set_|drop_range|rate_exclusive_)/;
const REGISTERS = /^(of_|devm_)?clk_(hw_)?register$/;

/** Each look at a real kernel's clock takes several exchanges, and a board has hundreds of clocks. */
const MOST_CLOCKS_FOLLOWED = 50;

/** A large tree is looked at once, and then taken to be empty. */
export function lookOnKernel(): { tree(): Tree; isLarge(): boolean } {
  let isLarge: boolean | undefined;
  function tree(): Tree {
    const now: Tree = isLarge ? new Map() : unlessGone(snapshot, new Map());
    isLarge ||= now.size > MOST_CLOCKS_FOLLOWED;
    return isLarge ? new Map() : now;
  }
  return { tree, isLarge: () => tree().size === 0 };
}

/** A call that is given a wrong handle must be the one to say so. */
function nameOf(value: unknown): string {
  try {
    return (typeof value === 'object' && __clk_get_name(value as Clk)) || '';
  } catch {
    return '';
  }
}

/** Tells `listener` of each call that can change a clock, until the returned function is called. */
export function markCalls(real: RealKernel, listener: Listener): () => void {
  const { answer } = real;
  let stopListening: (() => void) | undefined;
  real.answer = (call, given) => {
    const registers = REGISTERS.test(call);
    if (!registers && !ON_A_HANDLE.test(call)) return answer.call(real, call, given);
    // Not before now: a case that boots a kernel of its own must not have touched this one.
    stopListening ??= listen(listener);
    const clock = registers ? ((given[1] as ClkHw | null)?.init?.name ?? '') : nameOf(given[0]);
    const args = registers ? [] : given.slice(1).map((value) => (typeof value === 'number' ? value : nameOf(value)));
    listener.hear({ point: 'call_start', call, clock, consumer: null, args });
    const result = answer.call(real, call, given);
    listener.hear({
      point: 'call_done',
      call,
      clock,
      consumer: null,
      args,
      result: typeof result === 'number' ? result : 0,
    });
    return result;
  };
  return () => {
    real.answer = answer;
    stopListening?.();
  };
}
