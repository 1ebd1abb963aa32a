/** Failures that a run may have. They become skips, and one that is no longer there fails the run. */
import { existsSync } from 'node:fs';
import { counted } from '../../../framework/input/counted.ts';
import { formatPlace } from '../../../framework/input/input-error.ts';
import type { GroupEndEvent, GroupStartEvent, ResultEvent, RunEvent, Status } from '../../../kunit/events.ts';
import { isBad, Tally } from '../../../kunit/ktap/tally.ts';
import { compileGlob } from '../../io/glob.ts';
import { readText } from '../../io/read-file.ts';
import { writeWhole } from '../../io/write-file.ts';
import { type KnownEntry, type KnownList, parseKnownList, patternFor, printKnownList } from './known-failures-file.ts';

export interface KnownFailuresRequest {
  readonly file: string;
  readonly update: boolean;
}

export interface RunExtent {
  /** Some tests were left out, so an entry that met none may still hold. */
  readonly isPartial: boolean;
  readonly hasErrors: boolean;
}

const REASON = 'listed as a known failure';

export class KnownFailures {
  readonly #request: KnownFailuresRequest;
  readonly #list: KnownList;
  readonly #matchers: readonly (readonly [KnownEntry, (name: string) => boolean])[];
  readonly #failing = new Set<KnownEntry>();
  /** How the other tests that an entry names have ended. */
  readonly #others = new Map<KnownEntry, Status>();
  /** Those that name one test, and so have been wholly tried even by a part of the run. */
  readonly #passedAlone = new Set<KnownEntry>();
  readonly #added = new Set<string>();
  readonly #tally = new Tally();
  readonly #groups: string[] = [];
  /** A log may name a group only at its end, so its events wait for that. */
  readonly #held: RunEvent[] = [];
  readonly #heldStarts: number[] = [];
  #count = 0;

  constructor(request: KnownFailuresRequest) {
    const { file, update } = request;
    this.#request = request;
    this.#list = parseKnownList(update && !existsSync(file) ? '' : readText(file));
    this.#matchers = this.#list.entries.map((entry) => {
      const matches = compileGlob(entry.pattern);
      return [entry, (name) => name === entry.pattern || matches(name)];
    });
  }

  /** The events to report in this one's place. */
  sift(event: RunEvent): RunEvent[] {
    const [held, starts] = [this.#held, this.#heldStarts];
    if (event.type === 'group-start' && (starts.length > 0 || !event.name)) starts.push(held.length);
    const start = event.type === 'group-end' ? starts.pop() : undefined;
    if (start !== undefined) held[start] = { ...(held[start] as GroupStartEvent), name: (event as GroupEndEvent).name };
    held.push(event);
    return starts.length > 0 ? [] : held.splice(0).map((one) => this.#judge(one));
  }

  /** Rewrites the file if that was asked for. Returns what fails the run, and a line for people. */
  finish({ isPartial, hasErrors }: RunExtent): { errors: string[]; note: string } {
    const { file, update } = this.#request;
    const stale = this.#list.entries.filter(
      (entry) => !this.#failing.has(entry) && (!(isPartial || hasErrors) || this.#passedAlone.has(entry)),
    );
    const note = `${counted(this.#count, 'known failure')}, as listed in ${file}`;
    if (!update) return { note, errors: stale.map((entry) => this.#complaint(entry)) };
    if (hasErrors) return { note: `${file} was left as it is, since the run has errors`, errors: [] };
    writeWhole(file, printKnownList(this.#list, new Set(stale), [...this.#added]));
    return { note: `${note}: ${this.#added.size} added, ${stale.length} removed`, errors: [] };
  }

  #complaint(entry: KnownEntry): string {
    const status = this.#others.get(entry);
    const fate = status === 'passed' ? 'now passes' : status ? 'is now skipped' : 'has vanished';
    const place = formatPlace({ file: this.#request.file, line: entry.line });
    return `${place}: the known failure ${entry.pattern} ${fate}; remove it, or use --update_known_failures`;
  }

  #judge(event: RunEvent): RunEvent {
    if (event.type === 'group-start') {
      this.#tally.open();
      this.#groups.push(event.name);
    } else if (event.type === 'result') {
      this.#tally.add(event);
      return this.#judgeTest(event);
    } else if (event.type === 'group-end') {
      this.#groups.pop();
      const { countsItself, tests } = this.#tally.close(event);
      if (countsItself) return this.#judgeTest(event);
      // The reports worsen it again, if a failure below it is not known.
      if (isBad(event.status)) return { ...event, status: tests.passed > 0 ? 'passed' : 'skipped' };
    }
    return event;
  }

  #judgeTest<Test extends ResultEvent | GroupEndEvent>(test: Test): Test {
    const path = [...this.#groups, test.name];
    const names = path.map((_, at) => path.slice(0, at + 1).join('.'));
    const name = names.at(-1) ?? '';
    const entries = this.#matchers.flatMap(([entry, matches]) => (names.some(matches) ? entry : []));
    // A shard's log has them as skips already.
    if (!isBad(test.status) && test.reason !== REASON) {
      for (const entry of entries) {
        if (this.#others.get(entry) !== 'passed') this.#others.set(entry, test.status);
        if (test.status === 'passed' && [name, patternFor(name)].includes(entry.pattern)) this.#passedAlone.add(entry);
      }
      return test;
    }
    if (entries.length === 0 && !this.#request.update)
      return { ...test, status: isBad(test.status) ? test.status : 'failed' };
    if (entries.length === 0) this.#added.add(patternFor(name));
    for (const entry of entries) this.#failing.add(entry);
    this.#count++;
    return { ...test, status: 'skipped', reason: REASON };
  }
}
