/** What a patch changes on the boards that use it, and whether that is a fault. */
import { counted } from '../../../../framework/input/counted.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { scanSource } from '../../tree/scan-source.ts';
import type { Cause } from '../diff/causes.ts';
import type { BoardComparison, Labs } from '../diff/compare-board.ts';
import type { Finding } from '../diff/finding.ts';
import { isHarm } from '../diff/importance.ts';
import { notRunIn, tellEvidence } from '../diff/proof/print-proof.ts';
import { isUnchanged, isWhole, type Part, type Proof } from '../diff/proof/proof.ts';
import { Prover } from '../diff/proof/prover.ts';
import { someOf, tellFinding } from '../diff/report.ts';
import { tryBoards } from '../diff/try-boards.ts';
import { claimsNoChange, type Step } from './series.ts';
import type { Objection, Remarks } from './verdict.ts';

const CAUSES_SHOWN = 3;

export interface Compared {
  readonly proof: Proof;
  readonly comparisons: readonly BoardComparison[];
}

/** The boards are closed by the time that it returns. */
export async function compareSides(labs: Labs, files: readonly string[], bootsBoards: boolean): Promise<Compared> {
  const [booted, comparisons]: [RunningBoard[], BoardComparison[]] = [[], []];
  const prover = await Prover.open(labs, files);
  try {
    if (bootsBoards) for await (const one of tryBoards(prover, labs.after.view, [], booted)) comparisons.push(one);
    return { proof: await prover.proof(), comparisons };
  } finally {
    await Promise.all(booted.map((board) => board.close()));
    prover.close();
  }
}

/** A board's kernel stands in for a function that nothing defines, where a real one would not link. */
export function linkFaults({ comparisons }: Compared, step: Step, later: readonly Step[]): Objection[] {
  const defined = (files: readonly string[], view: Step['after']): string[] =>
    files.filter((file) => file.endsWith('.c')).flatMap((file) => scanSource(view.text(file)).defines);
  const toCome = later.flatMap(({ number, files, after }) => {
    const known = defined(files, step.after);
    return defined(files, after).flatMap((name) => (known.includes(name) ? [] : { name, number }));
  });
  const objects = comparisons.flatMap(({ sides }) => sides.after.kernel.objects);
  return toCome.flatMap(({ name, number }) => {
    const user = objects.find(({ needs }) => needs.includes(name))?.source;
    if (!user || objects.some(({ defines }) => defines.includes(name))) return [];
    const line =
      step.after
        .text(user)
        .split('\n')
        .findIndex((text) => text.includes(name)) + 1 || 1;
    return {
      check: 'builds',
      place: { file: user, line },
      text: [`it does not link: ${name} comes only with ${number}`],
    };
  });
}

function objectionTo(
  check: string,
  lead: string,
  cause: Cause,
  finding: Finding,
  board: string,
  proof: Proof,
): Objection {
  const names = ({ file, side, lines: [first, last] = [0, 0] }: Part): boolean =>
    finding.sides[side].kernel.view
      .text(file)
      .split('\n')
      .slice(first - 1, last)
      .join()
      .includes(cause.subject);
  const signs = [
    (part: Part) => part.state === 'differs',
    (part: Part) => part.side === 'after',
    names,
    (part: Part) => part.file === cause.driver,
  ];
  const [part] = signs.reduce(
    (parts, sign) => (parts.some(sign) ? parts.filter(sign) : parts),
    proof.filter((one) => !isUnchanged(one)),
  );
  return {
    check,
    place: { file: part?.file ?? cause.driver ?? '', line: part?.lines?.[0] ?? 1 },
    text: [`${lead} ${cause.subject} on ${board}:`, ...tellFinding(finding, false)],
    command: ['diff', '--against=HEAD~1'],
  };
}

/** A line that ran may still do what is not compared. That stands only against a claim that nothing changes. */
function isJudged(part: Part, hasClaim: boolean): boolean {
  return part.state !== 'not-tried' || part.gap === 'some-values' || (part.gap === 'not-observed' && !hasClaim);
}

/** `proof` has only the parts that no other check has settled. */
export function judgeBehaviour({ proof, comparisons }: Compared, step: Step): Remarks {
  const hasClaim = claimsNoChange(step);
  // What differs as it is differs in other worlds too, which is news only if it does harm there.
  const isNews = ({ findings }: Cause, plain: readonly Finding[]): boolean =>
    plain.length === 0 || findings.some((one) => plain.includes(one) || one.differences.some(isHarm));
  const causes = comparisons.flatMap(({ causes, board, findings }) =>
    causes.filter((cause) => isNews(cause, findings)).map((cause) => ({ cause, board: board.name })),
  );
  const distinct = causes.filter(
    ({ cause }, at) => causes.findIndex((one) => one.cause.subject === cause.subject) === at,
  );
  const objections = distinct.flatMap(({ cause, board }) => {
    const harm = cause.findings.find(({ differences }) => differences.some(isHarm));
    if (harm) return objectionTo(`${cause.subject} is unharmed`, 'it harms', cause, harm, board, proof);
    const [first] = hasClaim ? cause.findings : [];
    const lead = 'the message says that nothing changes, but it changes';
    return first ? objectionTo(`${cause.subject} is unchanged`, lead, cause, first, board, proof) : [];
  });
  const told = ({ file, why, lines }: ReturnType<typeof notRunIn>[number]): string =>
    `${file}${lines.length > 0 ? ` (lines ${someOf(lines, false)})` : ''}: ${why}`;
  const gaps = [
    ...notRunIn(proof.filter((part) => !isJudged(part, hasClaim))).map(told),
    ...(proof.every(isUnchanged) ? [] : comparisons.flatMap(({ doubts }) => doubts)),
  ];
  const changes = distinct.slice(0, objections.length > 0 ? 0 : CAUSES_SHOWN).map(({ cause, board }) => {
    const alike = cause.alike.length > 0 ? ` and ${cause.alike.length} like it` : '';
    const lines = cause.findings.slice(0, 1).flatMap((finding) => tellFinding(finding, false).slice(0, 2));
    return `Changes ${cause.subject}${alike} on ${board}: ${lines.map((line) => line.trim()).join(': ')}`;
  });
  const others = distinct.slice(Math.max(changes.length, Math.min(objections.length, CAUSES_SHOWN)));
  const unseen = notRunIn(
    proof.filter((part) => part.state === 'not-tried' && part.gap === 'not-observed' && !hasClaim),
  );
  const notes = [
    ...changes,
    ...(others.length > 0
      ? [
          `Also changes ${someOf(
            others.map(({ cause }) => cause.subject),
            false,
          )}.`,
        ]
      : []),
    ...(causes.length === 0 && isWhole(proof) && proof.length > 0 ? [tellEvidence(proof)] : []),
    ...(causes.length === 0 && !isWhole(proof) && comparisons.length > 0
      ? [`No difference was seen on ${counted(comparisons.length, 'board')}.`]
      : []),
    ...(causes.length === 0 ? unseen.slice(0, 1).map((one) => `Not compared: ${told(one)}.`) : []),
  ];
  return { notes, gaps, objections: objections.slice(0, CAUSES_SHOWN) };
}
