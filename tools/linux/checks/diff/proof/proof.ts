/** What is known of each part of a patch. Only a whole proof lets `diff` say that the patch changes nothing. */

export type Side = 'before' | 'after';

export const SIDES: readonly Side[] = ['before', 'after'];

export type BySide<T> = Readonly<Record<Side, T>>;

export type Evidence =
  /** No kernel is built from the file. */
  | 'no-code'
  /** Only comments, help texts or layout changed. */
  | 'same-text'
  | 'same-code'
  | 'same-devicetree'
  /** Independent steps were seen to run in another order, to the same end. */
  | 'reordered'
  /** It ran, and all that it can do is compared. */
  | 'ran';

export type Gap =
  /** No board that was tried has the file. */
  | 'not-built'
  /** An `#if` or the configuration leaves it out. */
  | 'not-compiled'
  /** It belongs to a chip that did not boot. */
  | 'other-chip'
  /** Its function was never called. */
  | 'not-called'
  /** Its function was called, and went another way. */
  | 'not-run'
  /** It ran or was built in, but what it does is not compared. */
  | 'not-observed'
  /** It ran, and gave the same for the values that were tried. */
  | 'some-values'
  /** It is a kind of file that is not tried, such as a Makefile. */
  | 'not-read';

export type Verdict =
  | { readonly state: 'proven'; readonly evidence: Evidence }
  /** It ran or was built in, and this board differs. */
  | { readonly state: 'differs'; readonly board: string }
  | { readonly state: 'not-tried'; readonly gap: Gap; readonly why: string };

export interface Place {
  readonly file: string;
  /** The one that has these lines. */
  readonly side: Side;
  /** The first and the last. Absent for the file as a whole. */
  readonly lines?: readonly [number, number];
  /** Of the function or table. */
  readonly name?: string;
  /** Of the `#if`s around it. */
  readonly conditions?: readonly string[];
}

export type Part = Place & Verdict;

export type Proof = readonly Part[];

export const proven = (evidence: Evidence): Verdict => ({ state: 'proven', evidence });

export const notTried = (gap: Gap, why: string): Verdict => ({ state: 'not-tried', gap, why });

export const isWhole = (proof: Proof): boolean => proof.every(({ state }) => state === 'proven');

/** Both sides build the same from it, so it cannot be the cause of a difference. */
export const isUnchanged = (part: Part): boolean =>
  part.state === 'proven' && part.evidence !== 'ran' && part.evidence !== 'reordered';
