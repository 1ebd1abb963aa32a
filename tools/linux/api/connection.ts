/** One thread's use of a link to a booted kernel. */
import { activeTests } from '../../../kunit/current.ts';
import { TestAbort } from '../../../kunit/running-test.ts';
import { tracedText } from '../../../kunit/traced-text.ts';
import { exchange, type LinkEnds } from '../agent/link.ts';
import { Symbolizer } from '../machine/symbolize.ts';
import type { WordSize } from '../settings.ts';
import type { BoardFacts } from './board-facts.ts';
import { numberOf } from './c-table.ts';

/** All that another thread needs to use the kernel, as plain data. */
export interface KernelAccess {
  readonly ends: LinkEnds;
  readonly image: string;
  readonly release: string;
  readonly bits: WordSize;
  readonly commandLine: readonly string[];
  /** The entries of c-table.ts that its tree does not have. */
  readonly lacking: readonly string[];
  /** Absent for a kernel with nothing but the clock core. */
  readonly board?: BoardFacts;
  /** Those of the calls and fields that a tree may lack for which a test is skipped, and not in error. */
  readonly optional?: readonly string[];
}

/** Outside any test, for a command that makes calls of its own. */
export class Unanswerable extends Error {
  override readonly name = 'Unanswerable';
}

export class Connection {
  readonly access: KernelAccess;
  readonly symbols: Symbolizer;
  readonly #lacking: ReadonlySet<string>;
  readonly #constants: readonly bigint[];

  constructor(access: KernelAccess) {
    this.access = access;
    this.symbols = new Symbolizer(access.image);
    this.#lacking = new Set(access.lacking);
    const setup = ['whole_log', ...(access.board ? [] : ['trap_division']), 'constants'];
    this.#constants = exchange(access.ends, 'keep', setup).flatMap(([kind, value = '']) =>
      kind === 'constant' ? BigInt(value) : [],
    );
  }

  has(entry: string): boolean {
    return !this.#lacking.has(entry);
  }

  /** `what` names it to the user, if the tree lacks it. */
  constant(entry: string, what: string = entry): bigint {
    return (this.has(entry) ? this.#constants[numberOf(entry)] : undefined) ?? this.lack(what);
  }

  lack(what: string): never {
    const reason = `Linux ${this.access.release} has no ${what}`;
    const test = activeTests.at(-1);
    if (!test || !this.access.optional?.includes(what)) return this.#giveUp(reason);
    test.markSkipped(reason);
    throw new TestAbort(reason);
  }

  refuse(what: string): never {
    return this.#giveUp(`only the model has ${what}, so this cannot run with --kernel`);
  }

  /** The verdict comes first, so that a test that catches what is thrown does not pass. */
  #giveUp(reason: string): never {
    const test = activeTests.at(-1);
    if (!test) throw new Unanswerable(reason);
    const { stack } = new Error();
    test.failOutright(() => tracedText(test, 'NOT ON THIS KERNEL', reason, stack));
    throw new TestAbort(reason);
  }
}
