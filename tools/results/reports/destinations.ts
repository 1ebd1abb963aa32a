import { InputError } from '../../../framework/input/input-error.ts';
import { canonicalPath } from '../../io/path-kind.ts';
import type { ReportRequest } from './index.ts';

export const isStandardOutput = (target: string | undefined): boolean =>
  target === 'stdout' || target === '-' || target === '/dev/stdout';

/** Standard output that carries KTAP, JSON or XML must carry nothing else. */
export const stdoutCarriesData = ({ rawOutput, json, junit, ktap }: ReportRequest): boolean =>
  rawOutput !== undefined || [json, junit, ktap].some(isStandardOutput);

/** Refuses two reports to one place, and a report over an input. */
export function checkDestinations(request: ReportRequest, inputFiles: readonly string[], noun: string): void {
  const owners = new Map<string, string>(request.rawOutput ? [['standard output', '--raw_output']] : []);
  const inputs = new Set(
    [...inputFiles, ...(request.knownFailures ? [request.knownFailures.file] : [])].map(canonicalPath),
  );
  for (const flag of ['json', 'junit', 'ktap'] as const) {
    const target = request[flag];
    if (target === undefined || target === '/dev/null') continue;
    if (target === '') throw new InputError(`--${flag}= needs the name of a file`);
    const place = isStandardOutput(target) ? 'standard output' : canonicalPath(target);
    if (inputs.has(place))
      throw new InputError(`--${flag} would overwrite ${noun} that is being read`, { file: target });
    const owner = owners.get(place);
    if (owner)
      throw new InputError(
        `${owner} and --${flag} cannot both write to ${place}: give --${flag}=FILE a file of its own`,
      );
    owners.set(place, `--${flag}`);
  }
}
