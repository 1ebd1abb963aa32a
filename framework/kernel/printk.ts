import { currentKernel, stateOnAnyKernel } from './state.ts';
import { type Format, vsprintf } from './vsprintf.ts';

/** A plain line in the kernel's log. It fails nothing. */
export function printk(...[format, ...args]: Format): void {
  currentKernel().onMessage?.({ text: vsprintf(format, args), warning: false });
}

/** Points out something wrong that the kernel survives without a word. It fails nothing, but is always shown. */
export function pointOut(text: string): void {
  currentKernel().onMessage?.({ text, warning: false, notice: true });
}

/** Reports a kernel warning if `condition` holds, and returns the condition. */
export function WARN(condition: boolean, format: string, ...args: unknown[]): boolean {
  if (condition) currentKernel().onMessage?.({ text: vsprintf(format, args), warning: true });
  return condition;
}

const spentWarnings = stateOnAnyKernel(() => new Set<string>());

/** As `WARN`, but reports each format only once between boots. */
export function WARN_ONCE(condition: boolean, format: string, ...args: unknown[]): boolean {
  if (WARN(condition && !spentWarnings().has(format), format, ...args)) spentWarnings().add(format);
  return condition;
}
