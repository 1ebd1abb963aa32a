import { dirname, join, sep } from 'node:path';
import { displayPath, type OriginalPosition, originalPosition } from './original.ts';

export interface Frame {
  readonly name: string | undefined;
  readonly file: string;
  readonly line: number;
}

const FRAME = /^ {4}at (?:async )?(?:(.*?) \()?((?:file:|\/|[A-Za-z]:\\).*|[\w.]+\.js):(\d+):(\d+)\)?$/gm;

function* mappedFrames(stack: string): Generator<OriginalPosition & { readonly name: string | undefined }> {
  for (const [, name, script = '', line, column] of stack.matchAll(FRAME)) {
    const position = originalPosition({ script, line: Number(line), column: Number(column) });
    if (position) yield { ...position, name };
  }
}

/** Notes who called `callee`. Mapping that to the source is left until the returned function is called. */
export function callerOf(callee: (...args: never[]) => unknown): () => OriginalPosition | undefined {
  const trace = { stack: '' };
  Error.captureStackTrace(trace, callee);
  return () => mappedFrames(trace.stack).next().value;
}

const hidden: string[] = [];

/** Leaves a file or folder of the package out of stack traces, for code that only carries a call across. */
export function hideFrames(path: string): void {
  hidden.push(path);
}

function harnessFolder(): string {
  const [here] = mappedFrames(new Error().stack ?? '');
  return `${dirname(dirname(here?.path ?? ''))}${sep}`;
}

/** The calls in a stack trace that the test made, innermost first: none of the harness's, nor of what runs it. */
export function testFrames(stack: string): Frame[] {
  const harness = harnessFolder();
  const frames: Frame[] = [];
  for (const { name, path, line } of mappedFrames(stack)) {
    if (hidden.some((part) => path.startsWith(join(harness, '..', part)))) continue;
    if (!path.startsWith(harness))
      frames.push({ name: name?.replace(/^Object\.| \[as \w+\]$/g, ''), file: displayPath(path), line });
    else if (frames.length > 0 && path.startsWith(`${harness}executor${sep}`)) break;
  }
  return frames;
}
