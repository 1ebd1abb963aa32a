import type { Outcome, RunEvent, Status } from '../../../kunit/events.ts';
import type { SourceSuite } from '../checks/source.ts';
import type { Case } from './boot-suites.ts';

/** What one boot tells of a suite. Each boot's share of a suite closes with an `end`, or is `lost` whole. */
export type Piece =
  | { readonly kind: 'event'; readonly suite: SourceSuite; readonly event: RunEvent }
  | { readonly kind: 'end'; readonly suite: SourceSuite; readonly outcome: Outcome }
  | { readonly kind: 'lost'; readonly suite: SourceSuite; readonly outcome: Outcome; readonly cases: readonly Case[] }
  | { readonly kind: 'error'; readonly message: string };

const WORST_FIRST: readonly Status[] = ['crashed', 'failed', 'passed', 'skipped'];

/** Reports a suite as one group, however many boots it took. */
export class SuiteJoiner {
  readonly #emit: (event: RunEvent) => void;
  #open: { readonly endings: Outcome[]; casesDone: number; depth: number } | undefined;

  constructor(emit: (event: RunEvent) => void) {
    this.#emit = emit;
  }

  take(piece: Piece): void {
    if (piece.kind === 'error') {
      this.#emit({ type: 'error', message: piece.message });
    } else if (piece.kind === 'event') {
      this.#add(piece.suite, piece.event);
    } else if (piece.kind === 'end') {
      this.#end(piece.suite, piece.outcome);
    } else if (piece.cases.length === piece.suite.cases.length) {
      this.#emit({ ...piece.outcome, type: 'result', name: piece.suite.name });
    } else {
      for (const { name } of piece.cases) this.#add(piece.suite, { ...piece.outcome, type: 'result', name });
      this.#end(piece.suite, { ...piece.outcome, log: [] });
    }
  }

  #opened({ name, cases, attributes: { is_init: _, ...attributes } }: SourceSuite) {
    if (!this.#open) this.#emit({ type: 'group-start', name, planned: cases.length, attributes });
    this.#open ??= { endings: [], casesDone: 0, depth: 0 };
    return this.#open;
  }

  #add(suite: SourceSuite, event: RunEvent): void {
    const open = this.#opened(suite);
    if (event.type === 'group-start') open.depth++;
    if (event.type === 'group-end') open.depth--;
    if (open.depth === 0) open.casesDone++;
    this.#emit(event);
  }

  #end(suite: SourceSuite, outcome: Outcome): void {
    const { endings, casesDone } = this.#opened(suite);
    endings.push(outcome);
    if (casesDone < suite.cases.length) return;
    const rank = ({ status }: Outcome): number => WORST_FIRST.indexOf(status);
    const worst = endings.reduce((one, other) => (rank(other) < rank(one) ? other : one));
    this.#open = undefined;
    this.#emit({ ...worst, type: 'group-end', name: suite.name, log: endings.flatMap(({ log }) => log) });
  }
}
