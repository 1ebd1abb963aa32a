/**
 * Keeps what is worked out from a tree: its index, devicetrees, objects, linked kernels and their lists of suites.
 * An entry is a folder with a record in it. One that is damaged in any way is not found, and so is made again.
 */
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmdirSync, utimesSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileError } from '../../io/system-error.ts';
import { writeWhole } from '../../io/write-file.ts';
import { isRunAlive, RUN_ID, remove, runFolder } from './scratch.ts';
import { digestOf, statOf } from './stamps.ts';

const CACHE_BYTES = 1 << 30;
/** An entry that was used since then may be about to be linked or booted, and stays whatever the size. */
const IN_USE_MS = 30 * 60_000;
const VERSIONS_KEPT = 8;
const RECORD = 'record';

/** JSON, below a line with its digest. */
export function writeRecord(file: string, value: unknown): void {
  const text = JSON.stringify(value);
  writeWhole(file, `${digestOf(text)}\n${text}`);
}

/** Another run may remove any entry at any time. */
function unlessGone<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

export function readRecord<T>(file: string): T | undefined {
  const [digest, text = ''] = unlessGone(() => readFileSync(file, 'utf8'))?.split('\n') ?? [];
  return digest === digestOf(text) ? JSON.parse(text) : undefined;
}

const pathsIn = (folder: string): string[] =>
  (unlessGone(() => readdirSync(folder)) ?? []).map((name) => join(folder, name));

function digestOfFiles(entry: string): string {
  const files = pathsIn(entry).filter((file) => basename(file) !== RECORD);
  return files
    .sort()
    .map((file) => digestOf(unlessGone(() => readFileSync(file)) ?? ''))
    .join();
}

/** The last to be used comes first. One that is not finished has never been used. */
function byUse(entries: readonly string[]): { entry: string; usedAt: number }[] {
  return entries
    .map((entry) => ({ entry, usedAt: statOf(join(entry, RECORD))?.mtimeMs ?? 0 }))
    .sort((a, b) => b.usedAt - a.usedAt);
}

const topIn = (buildDir: string): string => join(buildDir, 'kernel-cache');

const trimmedAt = new Map<string, number>();

function trim(buildDir: string): void {
  if (Date.now() - (trimmedAt.get(buildDir) ?? 0) < IN_USE_MS) return;
  trimmedAt.set(buildDir, Date.now());
  let bytes = 0;
  for (const { entry, usedAt } of byUse(pathsIn(topIn(buildDir)).flatMap(pathsIn))) {
    for (const file of pathsIn(entry)) bytes += statOf(file)?.size ?? 0;
    const isAbandoned = usedAt === 0 && !isRunAlive(buildDir, basename(entry).slice(0, RUN_ID.length));
    if (!isAbandoned && (usedAt === 0 || bytes <= CACHE_BYTES || Date.now() - usedAt <= IN_USE_MS)) continue;
    remove(entry);
    // It fails while the key has other versions.
    unlessGone(() => rmdirSync(dirname(entry)));
  }
}

/** The entries of one key: a few versions, such as a file's objects with and without a patch. */
export class Cached<Value> {
  readonly #buildDir: string;
  readonly #folder: string;

  constructor(buildDir: string, kind: string, key: unknown) {
    this.#buildDir = buildDir;
    this.#folder = join(topIn(buildDir), `${kind}-${digestOf(JSON.stringify(key))}`);
  }

  find(holds: (value: Value) => boolean = () => true): Value | undefined {
    for (const { entry } of byUse(pathsIn(this.#folder))) {
      const record = readRecord<{ entry: string; value: Value; files: string }>(join(entry, RECORD));
      // A value may hold the paths of its files, so it does not survive a move.
      if (record?.entry !== entry || !holds(record.value) || record.files !== digestOfFiles(entry)) continue;
      unlessGone(() => utimesSync(join(entry, RECORD), new Date(), new Date()));
      return record.value;
    }
    return undefined;
  }

  /** A folder for a new entry's files. Unless it is then kept, it goes some time after this process does. */
  open(): string {
    try {
      runFolder(this.#buildDir);
      trim(this.#buildDir);
      for (const { entry, usedAt } of byUse(pathsIn(this.#folder)).slice(VERSIONS_KEPT - 1)) if (usedAt) remove(entry);
      mkdirSync(this.#folder, { recursive: true });
      return mkdtempSync(join(this.#folder, RUN_ID));
    } catch (error) {
      throw fileError(error, 'write', this.#folder);
    }
  }

  keep(value: Value, entry: string = this.open()): Value {
    writeRecord(join(entry, RECORD), { entry, value, files: digestOfFiles(entry) });
    return value;
  }
}
