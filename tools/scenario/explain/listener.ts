import { type ClkTraceEvent, traceClocks } from '../../../framework/clk/index.ts';
import { currentKernel, type KernelMessage } from '../../../framework/kernel/state.ts';
import { EVENT_POINTS } from '../../../suites/helpers/clock-events.ts';
import { unlessGone } from './unless-gone.ts';

/** A real kernel does not say who made a rate request or whether it was refused, so those would be told wrongly. */
const KERNEL_POINTS = [...EVENT_POINTS, 'clk_set_rate_range'] as const;

export interface Listener {
  hear(event: ClkTraceEvent): void;
  log(message: KernelMessage): void;
}

/** Hands the running kernel's trace and log to `listener` as well, until the returned function is called. */
export function listen(listener: Listener): () => void {
  const kernel = currentKernel();
  const { onMessage } = kernel;
  const stopTracing = traceClocks((event) => listener.hear(event), kernel.real ? KERNEL_POINTS : undefined);
  kernel.onMessage = (message) => {
    listener.log(message);
    onMessage?.(message);
  };
  return () => {
    unlessGone(stopTracing, undefined);
    kernel.onMessage = onMessage;
  };
}
