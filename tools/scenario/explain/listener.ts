import { type ClkTraceEvent, traceClocks } from '../../../framework/clk/index.ts';
import { currentKernel, type KernelMessage } from '../../../framework/kernel/state.ts';

export interface Listener {
  hear(event: ClkTraceEvent): void;
  log(message: KernelMessage): void;
}

/** Hands the running kernel's trace and log to `listener` as well, until the returned function is called. */
export function listen(listener: Listener): () => void {
  const kernel = currentKernel();
  const { onMessage } = kernel;
  const stopTracing = traceClocks((event) => listener.hear(event));
  kernel.onMessage = (message) => {
    listener.log(message);
    onMessage?.(message);
  };
  return () => {
    stopTracing();
    kernel.onMessage = onMessage;
  };
}
