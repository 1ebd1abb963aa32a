import type { Worker, WorkerOptions } from 'node:worker_threads';
import type { Source } from './protocol.ts';

/** Whether a debugger may attach to this process: it was started with `--inspect`, or from an editor's debug terminal. */
export function isDebugged(): boolean {
  // Each way in needs an option for Node, and an ordinary run need not load the inspector to find that out.
  if (!process.features.inspector || (process.execArgv.length === 0 && !process.env.NODE_OPTIONS)) return false;
  return process.getBuiltinModule('node:inspector').url() !== undefined;
}

/** Puts the source map where a debugger looks for it. With `stops`, it halts before the user's first line. */
export function forDebugger(source: Source, stops: boolean): Source {
  if (source.kind !== 'compiled') return source;
  const map = `//# sourceMappingURL=data:application/json;base64,${Buffer.from(source.map).toString('base64')}\n`;
  // The first line is the compiler's own, so nothing that the map describes moves.
  return { ...source, code: `${stops ? source.code.replace('\n', ' debugger;\n') : source.code}${map}` };
}

const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** A thread that waits for its debugger cannot be stopped, so meanwhile a signal ends the whole process at once. */
export function yieldToSignals(worker: Worker): void {
  const die = (signal: NodeJS.Signals): void => void process.removeAllListeners(signal).kill(process.pid, signal);
  for (const signal of ENDING_SIGNALS) process.on(signal, die);
  worker.once('exit', () => {
    for (const signal of ENDING_SIGNALS) process.off(signal, die);
  });
}

/** A thread that inherited `--inspect-brk` would stop at its first line, even for a debugger that cannot see it. */
export function withoutFirstStop(): Pick<WorkerOptions, 'execArgv'> {
  const { NODE_OPTIONS = '' } = process.env;
  if (![...process.execArgv, NODE_OPTIONS].some((flags) => flags.includes('--inspect-brk'))) return {};
  return { execArgv: ['--no-inspect-brk'] };
}
