/** Where the changed code is, so that the search can tell how near to it a call or a read comes. */

import { CallSites } from '../../../agent/call-sites.ts';
import type { Command } from '../../../agent/commands.ts';
import type { Stack } from '../../../agent/events.ts';
import { framesInTree } from '../../../agent/places.ts';
import type { RunningBoard } from '../../../board/running-board.ts';
import type { Frame } from '../../../machine/symbolize.ts';
import type { Definition } from '../../../tree/c-text/definitions.ts';
import { isFramework } from '../../../tree/framework.ts';
import type { EditedFile } from '../proof/edits.ts';
import { isUnchanged, type Part, type Proof } from '../proof/proof.ts';

/** A call or a read that is made on behalf of the changed code. */
export interface Nearness {
  /** The function, and the first line of the change in it that is nearest. */
  readonly name: string;
  readonly line: number;
  /** The least is the likeliest to decide whether that line runs. */
  readonly distance: number;
  /** The way from the function that makes it to `name`, which is the same on every board. */
  readonly route: string;
}

/** In lines of source: a call further down the stack counts as this much further off. */
const [A_FRAME, A_RELATIVE, A_USER] = [15, 100, 1000];

export const isUnreached = (part: Part): boolean =>
  part.state === 'not-tried' && (part.gap === 'not-run' || part.gap === 'not-called');

const linesMentioning = (name: string, { tokens }: Definition): number[] =>
  tokens.flatMap(({ text, line }) => (text === name ? [line] : []));

/** A call decides what comes after it, and seldom what came before. */
function nearestOf(lines: readonly number[], from: number): { line: number; distance: number } {
  const all = lines.map((line) => ({ line, distance: line >= from ? line - from : 3 * (from - line) + A_FRAME }));
  return all.reduce((best, one) => (one.distance < best.distance ? one : best), { line: 0, distance: A_RELATIVE });
}

/** Changed lines with little between them are one change. */
function firstOfRun(lines: readonly number[], line: number): number {
  const earlier = lines.find((one) => one < line && one >= line - 2);
  return earlier === undefined ? line : firstOfRun(lines, earlier);
}

export class Focus {
  readonly files: ReadonlySet<string>;
  /** By function, its changed lines. Of a relative, those that lead to the change. */
  readonly #targets = new Map<string, { readonly lines: number[]; readonly isRelative: boolean }>();
  readonly #callers = new Map<string, string[]>();
  readonly #uncalled = new Set<string>();
  readonly #board: RunningBoard;
  readonly #users: ReadonlySet<string>;

  /** `board` is the side with the change. */
  constructor(board: RunningBoard, edited: readonly EditedFile[], proof: Proof) {
    const open = proof.filter((part) => !isUnchanged(part));
    this.#board = board;
    this.files = new Set(open.map(({ file }) => file));
    for (const file of edited)
      this.#addFile(
        file,
        open.filter((part) => part.file === file.path),
      );
    const users = board.kernel.objects.filter(({ needs }) => needs.some((name) => this.#uncalled.has(name)));
    this.#users = new Set(users.map(({ source }) => source));
  }

  get isEmpty(): boolean {
    return this.#targets.size === 0;
  }

  /** The command that makes a board tell of the calls and reads that `nearnessOf` can judge. */
  tracingOn({ kernel }: RunningBoard): Command {
    const changesFramework = [...this.files].some(isFramework);
    return CallSites.of(kernel.image).tracing((file) => changesFramework || !isFramework(file));
  }

  /** The command that tells which branches of the changed functions have been taken, from gcov's own counters. */
  get arcs(): Extract<Command, { 0: 'arcs' }> {
    const counters = CallSites.of(this.#board.kernel.image).symbols.filter(({ name }) => name.startsWith('__gcov0.'));
    const names = new Set(this.#targets.keys());
    // A small function is counted as part of its callers.
    for (const name of names)
      if (!counters.some((one) => one.name === `__gcov0.${name}`))
        for (const caller of this.#callers.get(name) ?? []) names.add(caller);
    const own = counters.filter(({ name }) => names.has(name.split('.')[1] ?? ''));
    return ['arcs', ...own.flatMap(({ address, size }) => [address, address + size])];
  }

  /** One look-up for all, which costs what one for each would. */
  learn(events: readonly { readonly stack: Stack }[]): void {
    this.#board.symbols.frames([...new Set(events.flatMap(({ stack }) => stack))]);
  }

  callerOf(stack: Stack): string {
    return framesInTree(this.#board.symbols, stack)[0]?.function ?? '';
  }

  /** Undefined if it has nothing to do with the change. */
  nearnessOf(stack: Stack): Nearness | undefined {
    const frames = framesInTree(this.#board.symbols, stack);
    const ranked = frames.flatMap((frame, depth) => {
      const { line, distance } = this.#rank(frame) ?? {};
      return distance === undefined
        ? []
        : [{ name: frame.function, line, depth, distance: distance + depth * A_FRAME }];
    });
    const [{ name, line = 0, depth = 0, distance = 0 } = {}] = ranked.sort((a, b) => a.distance - b.distance);
    const route = frames.slice(0, depth + 1).map((frame) => `${frame.function}:${frame.line}`);
    return name ? { name, line, distance, route: route.join() } : undefined;
  }

  #rank({ function: name, file = '', line = 0 }: Frame): { line: number; distance: number } | undefined {
    const target = this.#targets.get(name);
    // Its later calls have more to undo.
    if (!target) return this.#users.has(file) ? { line: 0, distance: A_USER + 1 / (1 + line) } : undefined;
    const nearest = nearestOf(target.lines, line);
    return { line: firstOfRun(target.lines, nearest.line), distance: nearest.distance + (target.isRelative ? A_RELATIVE : 0) };
  }

  #add(name: string, lines: readonly number[], isRelative: boolean): void {
    const known = this.#targets.get(name);
    this.#targets.set(name, {
      lines: [...(known?.lines ?? []), ...lines],
      isRelative: isRelative && (known?.isRelative ?? true),
    });
  }

  #addFile({ edits, definitions }: EditedFile, parts: readonly Part[]): void {
    const functions = definitions.after.filter(({ kind }) => kind === 'function');
    const mentioning = (name: string): Definition[] =>
      functions.filter((one) => one.name !== name && linesMentioning(name, one).length > 0);
    for (const { definition, tokens, isOnlyMoved } of edits) {
      const { kind, name } = definition;
      const own = parts.filter((part) => part.name === name);
      if (isOnlyMoved || own.length === 0) continue;
      if (kind === 'function') this.#add(name, [tokens[0]?.line ?? 0], false);
      const isUncalled = own.some((part) => part.state === 'not-tried' && part.gap === 'not-called');
      if (isUncalled) this.#uncalled.add(name);
      if (isUncalled || kind === 'macro')
        for (const user of mentioning(name)) this.#add(user.name, linesMentioning(name, user), kind !== 'macro');
      // Such as an op that a table of them gains.
      if (kind === 'data')
        for (const named of functions.filter((one) => tokens.some(({ text }) => text === one.name)))
          this.#add(named.name, [], true);
    }
    const wanted = new Set(this.#targets.keys());
    for (const name of wanted) {
      const callers = mentioning(name).map((one) => one.name);
      this.#callers.set(name, [...(this.#callers.get(name) ?? []), ...callers]);
      for (const caller of callers) wanted.add(caller);
    }
  }
}
