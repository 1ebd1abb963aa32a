import type { CallRecord } from './call-record.ts';
import { describeChanges } from './describe-changes.ts';
import { describeEvents } from './describe-events.ts';
import { describeHolds } from './describe-holds.ts';
import { unlessGone } from './unless-gone.ts';
import { indented } from './words.ts';

export function describeRecord(record: CallRecord): string[] {
  return [...describeEvents(record), ...describeChanges(record), ...describeHolds(record)];
}

/** Draws the running kernel's clocks, a line each; no lines if it has none. */
export type DrawTree = () => string[];

export function describeTree(drawTree: DrawTree): string[] {
  const tree = unlessGone(drawTree, []);
  return tree.length > 0 ? ['The tree as it stands:', ...indented(tree)] : [];
}
