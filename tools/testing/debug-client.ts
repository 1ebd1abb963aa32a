import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { generatedPositionFor, LEAST_UPPER_BOUND, TraceMap } from '@jridgewell/trace-mapping';
import { WebSocket } from 'ws';

const PATIENCE_MS = 100_000;
const NUDGES_MS = [0, 1000, 4000, 16_000];

export interface Breakpoint {
  readonly file: string;
  readonly line: number;
  /** What to evaluate there. */
  readonly expression: string;
  /** How long to stay paused. */
  readonly pauseMs?: number;
  /** Attach to each thread and stop before each mapped script, as an editor does. Otherwise rely on a first stop. */
  readonly asEditor?: boolean;
}

/** The members that are read here, of all the protocol's messages. */
interface Body {
  sessionId: string;
  message: string;
  scriptId: string;
  sourceMapURL?: string;
  breakpointId: string;
  hitBreakpoints?: string[];
  callFrames: { callFrameId: string }[];
  result: { value: unknown };
}

/** Debugs one thread. Returns the function that takes its messages. */
function debugThread(send: (json: string) => void, wanted: Breakpoint, values: unknown[]): (json: string) => void {
  const replies: ((body: Body) => void)[] = [];
  const threads = new Map<string, (json: string) => void>();
  let breakpoint: Promise<Body> | undefined;
  const call = (method: string, params = {}): Promise<Body> =>
    new Promise((resolve) => send(JSON.stringify({ id: replies.push(resolve), method, params })));

  const handlers: Record<string, (body: Body) => unknown> = {
    'NodeWorker.attachedToWorker': ({ sessionId }) => {
      const relay = (message: string): unknown => call('NodeWorker.sendMessageToWorker', { sessionId, message });
      threads.set(sessionId, debugThread(relay, wanted, values));
    },
    'NodeWorker.receivedMessageFromWorker': ({ sessionId, message }) => threads.get(sessionId)?.(message),
    'Debugger.scriptParsed': ({ scriptId, sourceMapURL }) => {
      const inline = /^data:.*?base64,(.*)/.exec(sourceMapURL ?? '')?.[1];
      if (!inline) return;
      const map = new TraceMap(Buffer.from(inline, 'base64').toString());
      if (!map.sources.includes(wanted.file)) return;
      const place = { source: wanted.file, line: wanted.line, column: 0, bias: LEAST_UPPER_BOUND } as const;
      const { line, column } = generatedPositionFor(map, place);
      breakpoint = call('Debugger.setBreakpoint', {
        location: { scriptId, lineNumber: Number(line) - 1, columnNumber: column },
      });
    },
    'Debugger.paused': async ({ hitBreakpoints, callFrames }) => {
      if (hitBreakpoints?.includes((await breakpoint)?.breakpointId ?? '')) {
        const asked = { callFrameId: callFrames[0]?.callFrameId, expression: wanted.expression };
        values.push((await call('Debugger.evaluateOnCallFrame', asked)).result.value);
        await setTimeout(wanted.pauseMs);
      }
      await call('Debugger.resume');
    },
  };

  void call('Runtime.enable');
  void call('Debugger.enable');
  if (wanted.asEditor) {
    void call('NodeWorker.enable', { waitForDebuggerOnStart: true });
    void call('Debugger.setInstrumentationBreakpoint', { instrumentation: 'beforeScriptWithSourceMapExecution' });
  }
  // Node listens a moment before it starts to wait, and forgets what it was told in between.
  const nudge = (): unknown => call('Runtime.runIfWaitingForDebugger');
  for (const delay of NUDGES_MS) void setTimeout(delay, undefined, { ref: false }).then(nudge);
  return (json) => {
    const { id, method, params, result } = JSON.parse(json);
    if (id) replies[id - 1]?.(result);
    else handlers[method]?.(params);
  };
}

/** Runs a command that listens for a debugger on loopback, and returns what the expression was at each stop. */
export async function debug(
  [command = '', ...args]: string[],
  cwd: string,
  env: NodeJS.ProcessEnv,
  wanted: Breakpoint,
) {
  const child = spawn(command, args, { cwd, env, timeout: PATIENCE_MS, killSignal: 'SIGKILL' });
  const values: unknown[] = [];
  let [stdout, stderr] = ['', ''];
  let socket: WebSocket | undefined;
  child.stdout.on('data', (text) => {
    stdout += text;
  });
  child.stderr.on('data', (text) => {
    stderr += text;
    if (stderr.includes('Waiting for the debugger to disconnect')) socket?.close();
    const url = /(ws:\/\/127\.0\.0\.1:\S+)\n/.exec(stderr)?.[1];
    if (!url || socket) return;
    const opened = new WebSocket(url).on('open', () => {
      const receive = debugThread((json) => opened.send(json), wanted, values);
      opened.on('message', (json) => receive(String(json)));
    });
    socket = opened.on('error', () => {});
  });
  const [status] = await once(child, 'close');
  return { status, stdout, stderr, values };
}
