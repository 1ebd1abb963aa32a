/** Folders that last no longer than the process, even if it is killed: the next run then removes them. */
import { spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, openSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileError } from '../../io/system-error.ts';

export interface Scratch {
  readonly path: string;
  remove(): void;
}

export const RUN_ID: string = randomUUID().slice(0, 8);

const folderOf = (buildDir: string, runId: string): string => join(buildDir, `kernel-run-${runId}`);

export const remove = (path: string): void => rmSync(path, { recursive: true, force: true });

/** A process id would say nothing in another container, so a run shows that it lives by holding a lock. */
function removeDeadRuns(buildDir: string): void {
  for (const name of readdirSync(buildDir).filter((one) => /^kernel-run-[\da-f]{8}$/.test(one))) {
    const [folder, lock] = [join(buildDir, name), join(buildDir, `${name}.lock`)];
    if (existsSync(lock)) spawnSync('flock', ['-n', lock, 'rm', '-rf', folder, lock]);
  }
}

/** This process's own folder. */
export function runFolder(buildDir: string): string {
  const folder = folderOf(buildDir, RUN_ID);
  if (existsSync(folder)) return folder;
  mkdirSync(buildDir, { recursive: true });
  removeDeadRuns(buildDir);
  process.on('exit', () => [folder, `${folder}.lock`].forEach(remove));
  spawnSync('flock', ['-n', '3'], { stdio: ['ignore', 'ignore', 'ignore', openSync(`${folder}.lock`, 'a')] });
  mkdirSync(folder);
  return folder;
}

export const isRunAlive = (buildDir: string, runId: string): boolean => existsSync(folderOf(buildDir, runId));

export function openScratch(buildDir: string): Scratch {
  try {
    const path = mkdtempSync(`${runFolder(buildDir)}/`);
    return { path, remove: () => remove(path) };
  } catch (error) {
    throw fileError(error, 'write', buildDir);
  }
}
