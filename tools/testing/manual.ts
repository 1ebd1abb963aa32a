/**
 * Runs the manual. A fence with `file=NAME` is saved under that name; a console fence's `$` lines are run, and must
 * print the lines that follow them, in order, where `…` stands for anything. With no such lines they must exit 0.
 * A console fence with `needs=linux` is run only where there is a kernel tree, which it calls `~/linux`.
 */
import { spawnSync } from 'node:child_process';
import { chmodSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { BIN, CLEAN_ENV, ROOT, scratch } from './front-door.ts';

export const PAGES: readonly string[] = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

export const readPage = (page: string): string => readFileSync(join(ROOT, page), 'utf8');

export function fencesOf(page: string) {
  const fences = readPage(page).matchAll(/^```(\w*)(?: file=(\S+))?( needs=linux)?\n([\s\S]*?)^```$/gm);
  return [...fences].map(([, language, file, needs, body = '']) => ({ language, file, needsLinux: !!needs, body }));
}

const commandsIn = (body: string) => [...body.matchAll(/^\$ (?:npx )?(.*)\n((?:(?!\$ ).*\n)*)/gm)];

/** The pages that have a command to run with a kernel tree, or without one. */
export const pagesWithSamples = ({ needsLinux }: { needsLinux: boolean }): string[] =>
  PAGES.filter((page) => fencesOf(page).some((one) => one.language === 'console' && one.needsLinux === needsLinux));

const tidy = (text: string): string[] =>
  text.split('\n').map((line) => line.replace(/^\[\d\d:\d\d:\d\d\] ?/, '').trim());

function firstMissing(wanted: string, output: string): string | undefined {
  const lines = tidy(output).values();
  return tidy(wanted)
    .filter((line) => line !== '' && line !== '…')
    .find((line) => {
      const pattern = new RegExp(`^${line.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&').replace(/ ?… ?/g, '.*')}$`);
      for (let next = lines.next(); !next.done; next = lines.next()) if (pattern.test(next.value)) return false;
      return true;
    });
}

interface Linux {
  readonly tree: string;
  readonly buildDir: string;
  /** What the page tells the reader to make by hand. */
  readonly files: Record<string, string>;
}

/** With `linux` it runs the fences that need a tree, and without it the others. */
export function runSamples(page: string, linux?: Linux): void {
  const flags = linux ? ` --build_dir="${linux.buildDir}"` : '';
  const script = `#!/bin/sh\ncase "$*" in *--kernel*) set -- "$@"${flags} ;; esac\nexec "${process.execPath}" "${BIN}" "$@"\n`;
  const [cwd, bin] = [scratch(linux?.files), scratch({ kunit: script })];
  chmodSync(join(bin, 'kunit'), 0o755);
  if (linux) symlinkSync(linux.tree, join(bin, 'linux'));
  const env = { ...CLEAN_ENV, PATH: `${bin}:${CLEAN_ENV.PATH}` };
  let status: number | null = 0;
  for (const { language, file, needsLinux, body } of fencesOf(page)) {
    if (file) mkdirSync(dirname(join(cwd, file)), { recursive: true });
    if (file) writeFileSync(join(cwd, file), body);
    if (language !== 'console' || needsLinux !== (linux !== undefined)) continue;
    const commands = commandsIn(body);
    expect(commands, `a console fence has no command:\n${body}`).not.toEqual([]);
    for (const [, command = '', wanted = ''] of commands) {
      const line: string = `exec 2>&1; (exit ${status}); ${command.replaceAll('~/linux', join(bin, 'linux'))}`;
      const run = spawnSync('bash', ['-c', line], { cwd, env, encoding: 'utf8' });
      status = run.status;
      expect(firstMissing(wanted, run.stdout), `$ ${command}\n${run.stdout}`).toBeUndefined();
      if (wanted.trim() === '') expect(status, `$ ${command}\n${run.stdout}`).toBe(0);
    }
  }
}
