/** Tells the clocks that a change has touched from those that only follow them. */
import type { Clock } from '../../board/clocks.ts';
import type { Finding, Sides } from './finding.ts';
import { rankOf } from './importance.ts';

export interface Cause {
  /** A clock's name, or a provider's path. */
  readonly subject: string;
  readonly driver: string | undefined;
  readonly findings: readonly Finding[];
  /** Other clocks of the same kind that differ in the same way, as after a change to a helper. */
  readonly alike: readonly string[];
  readonly followers: readonly string[];
}

const clockIn = ({ before, after }: Sides, name: string): Clock | undefined => after.clock(name) ?? before.clock(name);

/** The nearest first. On either side, and through any input, since an exercise may have chosen it. */
function upstreamOf(sides: Sides, name: string): string[] {
  const reached = new Set([name]);
  for (const one of reached)
    for (const board of [sides.after, sides.before]) {
      const parent = board.states.get(one)?.parent;
      for (const input of [parent, ...(board.clock(one)?.inputs.map(({ clock }) => clock) ?? [])])
        if (input) reached.add(input);
    }
  return [...reached].slice(1);
}

/** What a finding may merely follow from, the likeliest first. None if it can only be the clock's own. */
function suspectsFor(finding: Finding, all: readonly Finding[]): string[] {
  const { subject, kind, sides, writers, differences } = finding;
  const differsIn = (what: string): boolean => differences.some((one) => one.what === what);
  const failedProbes = all.filter((one) => one.kind === 'probe' && one.differences[0]?.what === 'result');
  const added = all.filter((one) => one.kind === 'exists').map((one) => one.subject);
  if (kind === 'alias' || kind === 'consumer') return [];
  if (kind === 'probe') return writers.includes('') || differsIn('result') ? [] : [...writers];
  if (kind === 'exists')
    return failedProbes.map((one) => one.subject).filter((node) => node === clockIn(sides, subject)?.node);
  if (kind === 'reset' || kind === 'power')
    return [...writers, ...failedProbes.map((one) => one.subject)].filter(Boolean);
  if (kind === 'registration') {
    const inputs = differsIn('inputs') && !differsIn('flags') ? upstreamOf(sides, subject) : [];
    const isRenamed = (one: string): boolean =>
      differences.some(
        ({ before, after }) =>
          `${before},${after}`.split(',').includes(`?${one}`) || `${before},${after}`.split(',').includes('?'),
      );
    return inputs.filter((one) => added.includes(one) && (isRenamed(one) || failedProbes.length > 0));
  }
  if (kind === 'gate' && writers.includes(subject)) return [];
  // A clock is held on by those below it.
  const below =
    kind === 'start' || kind === 'gate'
      ? all.filter((one) => one.kind === 'registration' && upstreamOf(one.sides, one.subject).includes(subject))
      : [];
  const assigners = kind === 'start' ? all.filter((one) => one.kind === 'registration' || one.kind === 'probe') : [];
  return [...writers, ...upstreamOf(sides, subject), ...[...below, ...assigners].map((one) => one.subject)].filter(
    (one) => one && one !== subject,
  );
}

function likenessOf({ subject, findings }: Cause): string {
  const [first] = findings;
  const clock = first && clockIn(first.sides, subject);
  if (first?.kind === 'reset' || first?.kind === 'power') return first.kind;
  if (!first || !clock || first.kind === 'exists')
    return first?.kind === 'exists' ? `exists ${first.differences[0]?.after}` : subject;
  const stated =
    first.kind === 'registration'
      ? first.differences.map(({ what, before, after }) =>
          what === 'flags' ? `${before} ${after}` : what.split(' ')[0],
        )
      : [];
  return `${first.kind} ${stated} ${stated.length > 0 ? '' : clock.opsAddress}`;
}

/** A few that are alike are still told one by one. */
const TOLD_APART = 3;

function groupAlike(causes: readonly Cause[]): Cause[] {
  const groups = new Map<string, Cause[]>();
  for (const cause of causes) groups.set(likenessOf(cause), [...(groups.get(likenessOf(cause)) ?? []), cause]);
  return [...groups.values()].flatMap((group) => {
    const [first, ...rest] = group;
    if (!first || group.length <= TOLD_APART) return group;
    return [
      { ...first, alike: rest.map(({ subject }) => subject), followers: group.flatMap(({ followers }) => followers) },
    ];
  });
}

export function findCauses(findings: readonly Finding[]): Cause[] {
  const bySubject = new Map<string, Finding[]>();
  for (const finding of findings) bySubject.set(finding.subject, [...(bySubject.get(finding.subject) ?? []), finding]);
  const roots = new Map<string, string>();
  const asking = new Set<string>();

  /** Setting it differs only in what other clocks' drivers then write, as a PLL's does through a divider below it. */
  const isWitness = (subject: string): boolean =>
    bySubject
      .get(subject)
      ?.every(({ writers }) => writers.length > 0 && !writers.includes(subject) && !writers.includes('')) ?? false;

  /** Itself, if any of its findings has nothing else to blame. */
  function rootOf(subject: string): string | undefined {
    const own = bySubject.get(subject);
    if (!own || roots.has(subject) || asking.has(subject)) return roots.get(subject);
    asking.add(subject);
    const suspects = own.map((finding) => suspectsFor(finding, findings).filter((one) => !isWitness(one)));
    const firstRoot = (some: string[]): string | undefined => {
      for (const suspect of some) if (rootOf(suspect)) return rootOf(suspect);
      return undefined;
    };
    const blamed = suspects.some(({ length }) => length === 0) ? [undefined] : suspects.map(firstRoot);
    const isNew = own.find(({ kind }) => kind === 'exists');
    roots.set(
      subject,
      (isNew ? firstRoot(suspectsFor(isNew, findings)) : blamed.includes(undefined) ? subject : blamed[0]) ?? subject,
    );
    asking.delete(subject);
    return roots.get(subject);
  }

  const subjects = [...bySubject.keys()];
  const causes = subjects
    .filter((subject) => rootOf(subject) === subject)
    .map((subject): Cause => {
      const own = bySubject.get(subject) ?? [];
      const { before, after } = own[0]?.sides ?? {};
      const [board, clock] = after?.clock(subject) ? [after, after.clock(subject)] : [before, before?.clock(subject)];
      const driver = clock
        ? board?.driverOf(clock)
        : after?.kernel.candidates.find(({ node }) => node.path === subject)?.drivers[0]?.file;
      return {
        subject,
        driver,
        findings: own,
        alike: [],
        followers: subjects.filter((one) => one !== subject && rootOf(one) === subject),
      };
    });
  const rank = ({ findings }: Cause): number => Math.min(...findings.map(rankOf));
  return groupAlike(causes)
    .map((cause) => ({ ...cause, findings: cause.findings.toSorted((a, b) => rankOf(a) - rankOf(b)) }))
    .sort((a, b) => rank(a) - rank(b));
}
