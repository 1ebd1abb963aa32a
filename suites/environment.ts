import { clkInitcall } from '../framework/clk/registration/initcall.ts';
import { errname } from '../framework/kernel/errno-names.ts';
import { KernelOops } from '../framework/kernel/oops.ts';
import { WARN } from '../framework/kernel/printk.ts';
import { currentKernel, Kernel, type KernelMessage, switchKernel } from '../framework/kernel/state.ts';
import { vsprintf } from '../framework/kernel/vsprintf.ts';
import type { Environment, Observer } from '../kunit/environment.ts';
import { hideFrames } from '../kunit/source/stack.ts';

hideFrames('framework/kernel/seam.ts');

function pass({ text, warning, notice }: KernelMessage, observer: Observer): void {
  if (warning) {
    const trace = { stack: '' };
    Error.captureStackTrace(trace, WARN);
    observer.warning(text, trace);
  } else if (notice) {
    observer.notice(text);
  } else {
    observer.message(text);
  }
}

/**
 * Joins the harness to the framework: each case runs on a freshly booted kernel.
 * Only when a `suite_init` or `param_init` has registered something do the cases under it share that kernel.
 */
export function kernelEnvironment(commandLine: readonly string[] = []): Environment {
  let depth = 0;

  function enter(observer: Observer): () => string[] {
    const outer = currentKernel();
    // What was done to a real kernel outside any suite must not reach the cases.
    if (depth === 0) outer.real?.close();
    const holdsFixture = depth++ > 0 && (outer.real?.holdsFixture ?? outer.residents.size > 0);
    const kernel = holdsFixture ? outer : new Kernel({ commandLine, initcall: clkInitcall, real: outer.real?.copy() });
    switchKernel(kernel);
    const inherited = new Set(kernel.residents.keys());
    const outerListener = kernel.onMessage;
    // Named first: V8 keeps a function that is written straight into a property, and so each kernel, until a full collection.
    const listener = (message: KernelMessage): void => pass(message, observer);
    kernel.onMessage = listener;
    return () => {
      const leftovers = [...kernel.residents].filter(([resident]) => !inherited.has(resident));
      const names = leftovers.map(([, describe]) => describe());
      // Named once, by the case that left them, and not again by its suite.
      for (const [resident] of leftovers) kernel.residents.delete(resident);
      kernel.onMessage = outerListener;
      if (!holdsFixture) kernel.real?.close();
      switchKernel(outer);
      depth--;
      return names;
    };
  }

  return { enter, format: vsprintf, errorName: errname, isOops: (error) => error instanceof KernelOops };
}
