import { isatty } from 'node:tty';
import { InputError } from '../../framework/input/input-error.ts';
import { interruptible } from '../io/signals.ts';
import { tell } from '../io/streams.ts';
import { LogMerge } from './log-merge.ts';
import { LogReader, type LogReaderOptions } from './logs/log-reader.ts';
import { checkReadable, displayName, readChunks } from './logs/log-source.ts';
import { openReports, type ReportRequest, type Reports } from './reports/index.ts';

export interface ParseRequest {
  /** `-` is standard input. */
  readonly files: readonly string[];
  readonly format: 'ktap' | 'tap';
  readonly failOnWarn: boolean;
  /** Even one shard's log is a merge, from which the others are missing. */
  readonly allShards: boolean;
  readonly reports: ReportRequest;
}

type Reading = Omit<LogReaderOptions, 'file'>;

async function readInto(reports: Reports, file: string, reading: Reading, signal: AbortSignal): Promise<void> {
  const reader = new LogReader({ ...reading, file: displayName(file) });
  for await (const chunk of readChunks(file, signal)) {
    reader.write(chunk);
    reports.flush();
  }
  reader.end();
}

async function parseUntil(signal: AbortSignal, request: ParseRequest): Promise<number> {
  const { files, failOnWarn } = request;
  for (const file of files) checkReadable(file);
  const format = request.format === 'tap' ? (await import('./logs/tap-log.ts')).TapLog : undefined;
  const style = { format, failOnWarn };
  const reports = await openReports(request.reports, { logs: files, reading: style });
  const echo = (line: string): void => reports.echo(line);
  const merge = new LogMerge((event) => reports.accept(event));
  const reading = {
    ...style,
    echoTests: request.reports.rawOutput === 'kunit' ? echo : undefined,
    echoAll: request.reports.rawOutput === 'all' ? echo : undefined,
  };
  if (files.includes('-') && isatty(0)) tell('reading a log from the terminal; Ctrl-D ends it');

  try {
    for (const file of files) {
      if (!signal.aborted) await readInto(reports, file, { ...reading, emit: merge.from(displayName(file)) }, signal);
    }
  } catch (error) {
    if (!(error instanceof InputError) || reports.isUnheard) throw error;
    // The results so far are worth having, in reports that say why there are no more.
    reports.accept({ type: 'error', message: error.message });
    reports.finish();
    throw error;
  }
  if (signal.aborted) reports.accept({ type: 'error', message: 'Interrupted before the end of the log.' });
  else merge.end(request.allShards);
  return reports.finish();
}

/** `kunit parse`. Returns the exit code. */
export const parseLogs = (request: ParseRequest): Promise<number> =>
  interruptible((signal) => parseUntil(signal, request));
