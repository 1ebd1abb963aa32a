/** A proof for people and for programs. */

import { inert } from '../../../../io/inert.ts';
import { someOf } from '../report.ts';
import { type Evidence, type Part, type Proof, SIDES } from './proof.ts';

const REASONS_SHOWN = 8;

const EVIDENCE: Record<Evidence, string> = {
  'no-code': 'no kernel is built from that',
  'same-text': 'only comments and layout change',
  'same-code': 'the compiled code is the same',
  'same-devicetree': 'the compiled devicetrees are the same',
  reordered: 'what is reordered ran, to the same end',
  ran: 'the changed lines ran, and all that they do was compared',
};

/** Neighbours with one verdict become one part. */
function merged(proof: Proof): Part[] {
  const keyOf = ({ lines, ...rest }: Part): string => JSON.stringify(rest);
  const parts: Part[] = [];
  const files = [...new Set(proof.map(({ file }) => file))];
  const rank = ({ file, side }: Part): number => files.indexOf(file) * 2 + SIDES.indexOf(side);
  for (const part of proof.toSorted((a, b) => rank(a) - rank(b) || (a.lines?.[0] ?? 0) - (b.lines?.[0] ?? 0))) {
    const last = parts.at(-1);
    if (last?.lines && part.lines && keyOf(last) === keyOf(part) && part.lines[0] <= last.lines[1] + 1)
      parts[parts.length - 1] = { ...last, lines: [last.lines[0], Math.max(last.lines[1], part.lines[1])] };
    else parts.push(part);
  }
  return parts;
}

export interface NotRun {
  readonly file: string;
  readonly why: string;
  /** Such as `-12` for a line without the patch, and `+12-14` for some with it. */
  readonly lines: readonly string[];
}

/** What was not tried, once for each file and reason. */
export function notRunIn(proof: Proof): NotRun[] {
  const groups = new Map<string, NotRun & { lines: string[] }>();
  for (const part of merged(proof)) {
    if (part.state !== 'not-tried') continue;
    const { file, why, side, lines } = part;
    const group = groups.get(`${file} ${why}`) ?? { file, why, lines: [] };
    if (lines) group.lines.push(`${side === 'before' ? '-' : '+'}${[...new Set(lines)].join('-')}`);
    groups.set(`${file} ${why}`, group);
  }
  return [...groups.values()];
}

export function tellNotTried(proof: Proof, all: boolean): string[] {
  const groups = notRunIn(proof);
  const shown = groups.slice(0, all ? undefined : REASONS_SHOWN);
  const lines = shown.map(
    ({ file, why, lines }) =>
      `${file} was not tried: ${why}${lines.length > 0 ? ` (lines ${someOf(lines, all)})` : ''}`,
  );
  const more = groups.length - shown.length;
  return [...lines, ...(more > 0 ? [`and ${more} more; --all tells of each`] : [])].map(inert);
}

/** For a whole proof. */
export function tellEvidence(proof: Proof): string {
  const reasons = new Set(proof.flatMap((part) => (part.state === 'proven' ? [EVIDENCE[part.evidence]] : [])));
  return `Nothing differs: ${[...reasons].join('; ') || EVIDENCE['no-code']}.`;
}

export const jsonProof = (proof: Proof): object[] => merged(proof);
