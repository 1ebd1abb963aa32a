/** Turns the last lines of a kernel that panicked, and the addresses from c/stack.c, into files and lines. */
import { resolve } from 'node:path';
import type { SourceLocation } from '../../../kunit/events.ts';
import type { Boot } from './boot.ts';
import { type Frame, Symbolizer } from './symbolize.ts';

export interface Origins {
  readonly tree: string;
  readonly mirror: string;
  readonly objects: string;
  /** The user's files, by the paths of our copies of them in the mirror. */
  readonly copies: ReadonlyMap<string, string>;
}

export interface Crash {
  /** What the kernel printed, without its dump of registers and stack. */
  readonly log: string[];
  readonly stack: string[];
  readonly location: SourceLocation | undefined;
}

const TIME_AND_CALLER = /^\[ *\d+\.\d+\](\[ *[TC]\d+\])? /;
const PANIC = /^Kernel panic - not syncing: /;
/** The panic that we caused, to learn where the kernel hung. */
const OUR_PANIC = /Kernel mode signal 5$/;
const DUMP =
  /^(Modules linked in:|Received SIGSEGV in SIGSEGV|qemu: uncaught |(Pid|CPU): \d| *(Tainted: |Not tainted$)|[RE][A-Z\d]{2}: | E?[A-Z]{2,6}: [\da-f]{4}|Stack:$|Call Trace:$| +\[<|( +[\da-f]{8,16})+ *$|$)/;
const STACK_LINE = /^kunit-ts: (stack|frame|signal) (\w+)$/;
/** From here outwards, every case has the same stack. */
const HARNESS = /^(kunit_(run_case_internal|try_run_case|generic_run_threadfn|run_tests)|do_one_initcall$|kthread$)/;
/** Up to here from the inside, a stack only shows the kernel stopping or waiting. */
const MACHINERY = /^(v?panic|__switch_to|__schedule|schedule)$/;

export const withoutTime = (line: string): string => line.replace(TIME_AND_CALLER, '');

export const consoleLines = (boot: Boot): string[] => boot.console.toString().split(/\r?\n/).map(withoutTime);

export const hasPanicked = (lines: readonly string[]): boolean => lines.some((line) => PANIC.test(withoutTime(line)));

/** By name: the task that was `running` (or `running_idle`), and the one that was `waiting` in a test if that is another. */
function addressesIn(lines: readonly string[]): Map<string, number[]> {
  const stacks = new Map<string, number[]>();
  let [addresses, hasSignal]: [number[], boolean] = [[], false];
  for (const [, kind, word = ''] of lines.map((line) => STACK_LINE.exec(line) ?? [])) {
    if (kind === 'stack') {
      [addresses, hasSignal] = [[], false];
      stacks.set(word, addresses);
    } else if (kind) {
      // What comes before the first signal is its handler.
      if (kind === 'signal' && !hasSignal) addresses.length = 0;
      hasSignal ||= kind === 'signal';
      addresses.push(Number.parseInt(word, 16));
    }
  }
  return stacks;
}

/** From the top of the tree, for a file in it. */
function sourceOf(file: string, { tree, mirror, objects, copies }: Origins): string {
  const path = (file.startsWith('../') ? resolve(objects, file) : file)
    .replace(`${mirror}/`, '')
    .replace(`${tree}/`, '');
  return copies.get(path) ?? path;
}

function ownFrames(frames: readonly Frame[]): Frame[] {
  const inner = frames.slice(frames.findLastIndex((frame) => MACHINERY.test(frame.function)) + 1);
  const end = inner.findIndex((frame) => HARNESS.test(frame.function));
  return (end > 0 ? inner.slice(0, end) : inner).filter((frame) => frame.function !== '??');
}

/** The compiler may split a function and inline one part in the other, which is no call. */
const withoutEchoes = (frames: readonly Frame[]): Frame[] =>
  frames.filter((frame, index) => frame.function !== frames[index - 1]?.function);

export function explainCrash(printed: readonly string[], image: string, origins: Origins): Crash {
  const lines = printed.map(withoutTime);
  const stacks = addressesIn(lines);
  const symbolizer = new Symbolizer(image);
  symbolizer.frames([...stacks.values()].flat());
  const framesOf = (task: string): Frame[] =>
    ownFrames((stacks.get(task) ?? []).flatMap((address) => withoutEchoes(symbolizer.frames([address])))).map(
      (frame) => ({ ...frame, file: frame.file && sourceOf(frame.file, origins) }),
    );
  const isOurs = lines.some((line) => PANIC.test(line) && OUR_PANIC.test(line));
  const [running, waiting] = [
    [...framesOf('running'), ...(isOurs ? [] : framesOf('running_idle'))],
    framesOf('waiting'),
  ];
  const [first, second] = running.length > 0 ? [running, waiting] : [waiting, []];
  const told = (title: string, frames: readonly Frame[]): string[] =>
    frames.length === 0
      ? []
      : [title, ...frames.map(({ function: name, file, line }) => `    at ${name}${file ? ` (${file}:${line})` : ''}`)];
  const { file, line } = first.find((frame) => frame.file) ?? {};
  const isNoise = (text: string): boolean => STACK_LINE.test(text) || DUMP.test(text) || (isOurs && PANIC.test(text));
  return {
    // Without a stack of ours, the kernel's own is better than none.
    log: lines.filter((text) => (first.length > 0 ? !isNoise(text) : text !== '')),
    stack: [...told('Stack:', first), ...told('Meanwhile the test was waiting:', second)],
    location: file && line ? { file, line } : undefined,
  };
}
