/** What a report file holds while its run has no result to give, so that it never shows an earlier run's. */
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../../framework/input/input-error.ts';
import type { EngineInfo, RunEvent } from '../../../kunit/events.ts';
import { noCounts } from '../../../kunit/ktap/tally.ts';
import { KtapWriter } from '../../../kunit/ktap/writer.ts';
import { writeWhole } from '../../io/write-file.ts';
import { isStandardOutput } from './destinations.ts';
import type { ReportRequest } from './index.ts';
import { toJson } from './json.ts';
import { writeJunit } from './junit.ts';
import { ResultTree } from './result-tree.ts';

export const NO_RESULT = 'The run gave no result: ';
export const UNFINISHED = 'it was killed, or is still going.';

export interface ReportFile {
  readonly format: 'json' | 'junit' | 'ktap';
  readonly path: string;
}

type Destinations = Pick<ReportRequest, 'json' | 'junit' | 'ktap' | 'buildDir'>;

export const logIn = (buildDir: string): string => join(buildDir, 'test.log');

/** A pipe, a device or a descriptor keeps nothing of an earlier run, and must get one report alone. */
function keepsText(path: string): boolean {
  if (path === '' || isStandardOutput(path) || /^\/(dev\/(std|fd\/)|proc\/)/.test(path)) return false;
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() ?? true;
  } catch {
    return false;
  }
}

export function reportFiles({ json, junit, ktap, buildDir }: Destinations): ReportFile[] {
  const log = buildDir === undefined ? undefined : logIn(buildDir);
  const wanted = [
    ['json', json],
    ['junit', junit],
    ['ktap', ktap],
    ['ktap', log],
  ] as const;
  return wanted.flatMap(([format, path]) => (path !== undefined && keepsText(path) ? { format, path } : []));
}

function render({ format }: ReportFile, events: readonly RunEvent[]): string {
  const pieces: string[] = [];
  const write = (text: string): void => void pieces.push(text);
  const sink = format === 'ktap' ? new KtapWriter(write) : new ResultTree();
  for (const event of events) sink.accept(event);
  if (sink instanceof KtapWriter) sink.finish();
  else if (format === 'json') write(toJson(sink, { ...noCounts(), errors: 1 }, undefined));
  else writeJunit(sink, write, true);
  return pieces.join('');
}

/** Makes each file a failing report that says why there is no other. */
export function writeNoResult(files: readonly ReportFile[], why: string, engine?: EngineInfo): void {
  const error = { type: 'error', message: NO_RESULT + why } as const;
  for (const file of files) {
    try {
      writeWhole(file.path, render(file, engine ? [{ type: 'engine', engine }, error] : [error]));
    } catch (failure) {
      // Opening the real report tells of that, and here it would hide the first error.
      if (!(failure instanceof InputError)) throw failure;
    }
  }
}
