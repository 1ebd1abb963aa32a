import { basename } from 'node:path';
import { InputError } from '../../../framework/input/input-error.ts';
import { EXIT } from '../../io/exit-code.ts';
import { pathKind } from '../../io/path-kind.ts';
import { tell, writeOut } from '../../io/streams.ts';
import { walkFolder } from '../../io/walk-folder.ts';
import { type DataFile, readDataFile } from './data-file.ts';
import { countAlike } from './measurement.ts';
import { DATA_FILE } from './report-files.ts';
import type { CoverageGate } from './request.ts';
import { reportAndGate, storedBaseline } from './with-coverage.ts';

function dataFilesAt(path: string): string[] {
  if (pathKind(path) !== 'folder') return [path];
  const files = walkFolder(path).files.filter((file) => basename(file) === DATA_FILE);
  if (files.length === 0) throw new InputError(`there is no ${DATA_FILE} in it or below it`, { file: path });
  return files;
}

/** One message for each shard that is missing, or is there twice. */
function shardFaults(data: readonly DataFile[]): string[] {
  const counts = new Set(data.flatMap(({ shard }) => shard?.count ?? []));
  return [...counts].flatMap((count) =>
    Array.from({ length: count }, (_, below) => below + 1).flatMap((index) => {
      const files = data.filter(({ shard }) => shard?.count === count && shard.index === index).map(({ file }) => file);
      if (files.length === 1) return [];
      return `shard ${index}/${count} is ${files.length === 0 ? 'missing' : `given more than once: ${files.join(', ')}`}`;
    }),
  );
}

function refuseMixedReleases(data: readonly DataFile[]): void {
  const [first, ...others] = data.filter(({ measurement }) => measurement.kind === 'v8');
  const odd = first && others.find(({ measurement }) => !countAlike(measurement.tool, first.measurement.tool));
  if (!odd) return;
  const tools = `it was measured under ${odd.measurement.tool} and ${first.file} under ${first.measurement.tool}`;
  throw new InputError(`${tools}, whose counts cannot be added up`, { file: odd.file });
}

/** `kunit coverage`: one set of reports and one verdict for several runs. Returns the exit code. */
export async function mergeCoverage(paths: readonly string[], gate: CoverageGate): Promise<number> {
  const baseline = storedBaseline(gate);
  const data = paths.flatMap(dataFilesAt).map(readDataFile);
  refuseMixedReleases(data);
  const faults = shardFaults(data);
  for (const fault of faults) tell(fault);
  if (faults.length > 0) return EXIT.failed;
  const measurements = data.map(({ measurement }) => measurement);
  return reportAndGate(measurements, gate, { baseline, verdict: EXIT.ok, print: writeOut });
}
