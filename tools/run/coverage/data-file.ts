/** A run's measurement on disk, for `kunit coverage` to add to others'. */
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../../../framework/input/input-error.ts';
import { displayPath } from '../../../kunit/source/original.ts';
import { readText } from '../../io/read-file.ts';
import { writeWhole } from '../../io/write-file.ts';
import type { Shard } from '../selection/select.ts';
import type { Extent, Measurement } from './measurement.ts';
import { readJson } from './read-json.ts';

const WHAT = 'coverage data file';
const VERSION = 1;

interface Content extends Omit<Extent, 'patched'> {
  readonly kind: Measurement['kind'];
  readonly tool: string;
  readonly shard?: Shard;
  /** Paths are relative to the current folder where they can be, so that another checkout can use them. */
  readonly files: readonly {
    readonly path: string;
    readonly sha256?: string;
    readonly patched?: string;
    readonly counts: object;
  }[];
}

export interface DataFile {
  readonly file: string;
  readonly shard: Shard | undefined;
  readonly measurement: Measurement;
}

const sha256 = (text: string): string => createHash('sha256').update(text).digest('hex');
const hashOfSource = (path: string): string | undefined => (existsSync(path) ? sha256(readText(path)) : undefined);

export function writeDataFile({
  file,
  shard,
  measurement: { kind, tool, map, patched, includes, clocks },
}: DataFile): void {
  const files = Object.entries(map).map(([path, counts]) => ({
    path: displayPath(path),
    sha256: hashOfSource(path),
    patched: patched?.[path],
    counts,
  }));
  const content: Content = { kind, tool, shard, files, includes, clocks };
  const checksum = sha256(JSON.stringify(content));
  writeWhole(file, `${JSON.stringify({ format: `kunit-ts ${WHAT}`, version: VERSION, checksum, content })}\n`);
}

export function readDataFile(file: string): DataFile {
  const { members } = readJson(file, WHAT, VERSION);
  if (members.checksum !== sha256(JSON.stringify(members.content ?? null))) {
    throw new InputError('it has been changed since the run wrote it', { file });
  }
  const { kind, tool, shard, files, includes, clocks } = members.content as Content;
  const entries = files.map(({ path, sha256: measured, counts }) => {
    const here = hashOfSource(path);
    if (measured !== undefined && here !== measured) {
      const fault = here === undefined ? 'is not here' : 'has changed since';
      throw new InputError(`it measured ${path}, which ${fault}. Merge in a checkout of the same commit`, { file });
    }
    return [resolve(path), kind === 'v8' ? counts : { ...counts, path: resolve(path) }];
  });
  const patched = Object.fromEntries(
    files.flatMap((one) => (one.patched === undefined ? [] : [[resolve(one.path), one.patched]])),
  );
  return { file, shard, measurement: { kind, tool, map: Object.fromEntries(entries), patched, includes, clocks } };
}
