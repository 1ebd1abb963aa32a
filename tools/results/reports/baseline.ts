import { InputError } from '../../../framework/input/input-error.ts';
import type { Status } from '../../../kunit/events.ts';
import { isBad } from '../../../kunit/ktap/tally.ts';
import { inert } from '../../io/inert.ts';
import { LogReader, type LogReaderOptions } from '../logs/log-reader.ts';
import { displayName, readChunks } from '../logs/log-source.ts';
import { NO_RESULT } from './no-result.ts';
import { NO_TESTS } from './report.ts';
import { ResultTree, visit } from './result-tree.ts';
import type { Colour, Terminal } from './terminal.ts';

export type Reading = Pick<LogReaderOptions, 'format' | 'failOnWarn'>;

interface Entry {
  readonly fullName: string;
  readonly status: Status;
  readonly isCounted: boolean;
}

/** Groups are listed too, since one that failed by itself may pass next time. Tests of one name pair up in order. */
function entriesOf(tree: ResultTree): Map<string, Entry> {
  const entries = new Map<string, Entry>();
  const occurrences = new Map<string, number>();
  visit(tree.suites, ({ name, status, isCounted }, groups) => {
    const path = JSON.stringify([...groups, name]);
    const occurrence = (occurrences.get(path) ?? 0) + 1;
    occurrences.set(path, occurrence);
    entries.set(`${path}${occurrence}`, { fullName: [...groups, name].join('.'), status, isCounted });
  });
  return entries;
}

type Change = 'Newly failing' | 'Newly passing' | 'Newly skipped' | 'Vanished';

const COLOURS: Readonly<Record<Change, Colour>> = {
  'Newly failing': 'red',
  'Newly passing': 'green',
  'Newly skipped': 'yellow',
  Vanished: 'yellow',
};

function changeOf(before: Entry | undefined, { status, isCounted }: Entry): Change | undefined {
  if (isBad(status)) return isCounted && !(before && isBad(before.status)) ? 'Newly failing' : undefined;
  if (!before?.isCounted || before.status === status) return undefined;
  return status === 'passed' ? 'Newly passing' : 'Newly skipped';
}

/** An earlier run to compare with. */
export class Baseline {
  readonly #file: string;
  readonly #entries: ReadonlyMap<string, Entry>;

  private constructor(file: string, entries: ReadonlyMap<string, Entry>) {
    this.#file = file;
    this.#entries = entries;
  }

  static async read(source: string, reading: Reading = {}): Promise<Baseline> {
    const [file, tree] = [displayName(source), new ResultTree()];
    const reader = new LogReader({ ...reading, file, emit: (event) => tree.accept(event) });
    for await (const chunk of readChunks(source)) reader.write(chunk);
    reader.end();
    // A run's own report may be the next one's baseline, and a failed start must not stop that for good.
    if (
      tree.suites.length === 0 &&
      !tree.errors.some((error) => error.startsWith(NO_RESULT) || error.startsWith(NO_TESTS))
    ) {
      throw new InputError('it holds no test results; a baseline is a kernel log or a file from --ktap', { file });
    }
    return new Baseline(file, entriesOf(tree));
  }

  printChanges(tree: ResultTree, terminal: Terminal): void {
    if (this.#entries.size === 0) {
      terminal.print(`Not compared with ${inert(this.#file)}: that run gave no result.`);
      return;
    }
    const changes = Object.entries(this.#changes(entriesOf(tree))).filter(([, tests]) => tests.length > 0);
    terminal.print(`Compared with ${inert(this.#file)}:${changes.length > 0 ? '' : ' no verdict has changed.'}`);
    for (const [change, tests] of changes) {
      terminal.print(terminal.paint[COLOURS[change as Change]](`${change} (${tests.length}):`));
      for (const test of tests) terminal.print(`  ${inert(test)}`);
    }
  }

  #changes(now: ReadonlyMap<string, Entry>): Record<Change, string[]> {
    const changes: Record<Change, string[]> = {
      'Newly failing': [],
      'Newly passing': [],
      'Newly skipped': [],
      Vanished: [],
    };
    for (const [key, entry] of now) {
      const before = this.#entries.get(key);
      const change = changeOf(before, entry);
      if (change) changes[change].push(`${entry.fullName} (${before ? `was ${before.status}` : 'new'})`);
    }
    for (const [key, { fullName, status, isCounted }] of this.#entries) {
      if (isCounted && !now.has(key)) changes.Vanished.push(`${fullName} (was ${status})`);
    }
    return changes;
  }
}
