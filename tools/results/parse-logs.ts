import { isatty } from 'node:tty';
import { InputError } from '../../framework/input/input-error.ts';
import { interruptible } from '../io/signals.ts';
import { tell } from '../io/streams.ts';
import { LogReader, type LogReaderOptions } from './logs/log-reader.ts';
import { checkReadable, displayName, readChunks } from './logs/log-source.ts';
import { openReports, type ReportOptions, type Reports } from './reports/index.ts';

export interface ParseOptions extends ReportOptions {
  readonly files?: readonly string[];
  readonly format?: string;
  readonly fail_on_warn?: boolean;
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

async function parseUntil(signal: AbortSignal, options: ParseOptions): Promise<number> {
  const files = options.files?.length ? options.files : ['-'];
  for (const file of files) checkReadable(file);
  const format = options.format === 'tap' ? (await import('./logs/tap-log.ts')).TapLog : undefined;
  const style = { format, failOnWarn: options.fail_on_warn };
  const reports = await openReports(options, { logs: files, reading: style });
  const echo = (line: string): void => reports.echo(line);
  const reading: Reading = {
    ...style,
    emit: (event) => reports.accept(event),
    echoTests: options.raw_output === 'kunit' ? echo : undefined,
    echoAll: options.raw_output === 'all' || options.raw_output === 'full' ? echo : undefined,
  };
  if (files.includes('-') && isatty(0)) tell('reading a log from the terminal; Ctrl-D ends it');

  try {
    for (const file of files) if (!signal.aborted) await readInto(reports, file, reading, signal);
  } catch (error) {
    if (!(error instanceof InputError) || reports.isUnheard) throw error;
    // The results so far are worth having, in reports that say why there are no more.
    reports.accept({ type: 'error', message: error.message });
    reports.finish();
    throw error;
  }
  if (signal.aborted) reports.accept({ type: 'error', message: 'Interrupted before the end of the log.' });
  return reports.finish();
}

/** `kunit parse`. Returns the exit code. */
export const parseLogs = (options: ParseOptions): Promise<number> =>
  interruptible((signal) => parseUntil(signal, options));
