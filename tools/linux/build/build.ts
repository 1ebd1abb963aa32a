/** Builds a user's tree, with suites of ours in it, as user-mode Linux. */
import { createHash } from 'node:crypto';
import {
  closeSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
} from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../../framework/input/input-error.ts';
import { tell } from '../../io/streams.ts';
import { fileError } from '../../io/system-error.ts';
import { writeWhole } from '../../io/write-file.ts';
import { runInGroup } from '../process-group.ts';
import { PROBE, PROBE_HEADER, PROBE_HEADER_FILE } from '../scenarios/probe.ts';
import { type MakeRequest, makeKernel } from './make.ts';
import { type Overlay, updateMirror } from './mirror.ts';
import type { Folders } from './setup.ts';

export interface SuiteSource {
  readonly fileName: string;
  readonly text: string;
  /** For the compiler, after the kernel's own. */
  readonly flags?: string;
}

export interface BuildRequest extends Folders, MakeRequest {
  readonly suites: readonly SuiteSource[];
}

const CLK = 'drivers/clk';

/** Each tree has a folder to itself, since make would take one tree's objects for another's. */
function folderFor({ tree, buildDir }: Folders): string {
  return join(buildDir, `kernel-${createHash('sha256').update(tree).digest('hex').slice(0, 12)}`);
}

/** The clk sources are copied, not linked, so that they rebuild by content: even a file moved back into place. */
function overlayFor({ tree, suites }: BuildRequest): Overlay {
  const read = (name: string): Buffer => readFileSync(join(tree, CLK, name));
  const extended = (name: string, more: string): Buffer => Buffer.concat([read(name), Buffer.from(more)]);
  const objects = suites.map(({ fileName, flags = '' }) => {
    const object = fileName.replace(/c$/, 'o');
    return `obj-y += ${object}\nCFLAGS_${object} := ${flags}\n`;
  });
  const files: [string, Buffer][] = [
    ...readdirSync(join(tree, CLK))
      .filter((name) => /^[^.].*\.[ch]$/.test(name))
      .map((name): [string, Buffer] => [name, read(name)]),
    ['clk.c', extended('clk.c', PROBE)],
    ['Makefile', extended('Makefile', `\n${objects.join('')}`)],
    [PROBE_HEADER_FILE, Buffer.from(PROBE_HEADER)],
    ...suites.map(({ fileName, text }): [string, Buffer] => [fileName, Buffer.from(text)]),
  ];
  return new Map(files.map(([name, content]) => [`${CLK}/${name}`, content]));
}

/** Another release unpacked at the same path can have files older than our objects, which make would then keep. */
function discardObjectsOfOtherTree(tree: string, folder: string): void {
  const { ino, birthtimeMs } = statSync(tree);
  const identity = createHash('sha256')
    .update(`${ino} ${birthtimeMs}`)
    .update(readFileSync(join(tree, 'Makefile')));
  const [stamp, digest] = [join(folder, 'tree.id'), identity.digest('hex')];
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  rmSync(join(folder, 'objects'), { recursive: true, force: true });
  writeWhole(stamp, digest);
}

/** The lock belongs to the open file, so it goes when its last holder does, however that ends. */
async function waitForLock(lock: number, folder: string, signal: AbortSignal): Promise<void> {
  let complaint = '';
  const output = (text: string): void => {
    complaint += text;
  };
  const flock = (...flags: string[]) =>
    runInGroup({ command: 'flock', args: [...flags, '4'], cwd: folder, output, holds: lock, signal });
  if ((await flock('-n')) === 0) return;
  if (!complaint) tell(`waiting for another run that is building in ${folder}`);
  if ((await flock()) === 0) return;
  signal.throwIfAborted();
  throw new InputError(`cannot lock it: ${complaint.trim()}`, { file: folder });
}

/** Leaves a copy of the kernel at `destination`, where no other run's build can replace it. */
export async function buildKernel(request: BuildRequest, destination: string): Promise<void> {
  const folder = folderFor(request);
  let lock: number | undefined;
  try {
    mkdirSync(folder, { recursive: true });
    lock = openSync(join(folder, 'lock'), 'a');
    await waitForLock(lock, folder, request.signal);
    discardObjectsOfOtherTree(request.tree, folder);
    updateMirror(request.tree, join(folder, 'source'), overlayFor(request));
    await makeKernel(request, folder, lock);
    copyFileSync(join(folder, 'objects/linux'), destination);
  } catch (error) {
    throw fileError(error, 'use', error instanceof Error && 'path' in error ? String(error.path) : folder);
  } finally {
    if (lock !== undefined) closeSync(lock);
  }
}
