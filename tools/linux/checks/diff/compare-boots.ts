/** What differs between two sides as they have booted: the probes, the clocks, and what each provider gives. */

import type { FieldName } from '../../../scenario/language/fields.ts';
import { expecting } from '../../../scenario/language/fields.ts';
import type { Provided } from '../../board/providers.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { cellsWord, wordFor } from '../../board/words.ts';
import type { TrialStep } from '../scenario/batch.ts';
import { compareAliases, compareConsumers } from './compare-lookups.ts';
import { contrast } from './compare-step.ts';
import { type Finding, type Sides, stepOf } from './finding.ts';
import { observe } from './observe.ts';

/** Those that the driver states, and those that come of them and of the registers. */
const STATED: readonly FieldName[] = ['flags', 'inputs'];
const RESULTING: readonly FieldName[] = ['parent', 'orphan', 'rate', 'enable', 'accuracy', 'phase', 'duty'];

/** A stand-in is ours, and one for a driver that fails would hide that its clocks are gone. */
export function realNames(board: RunningBoard): Set<string> {
  return new Set(board.clocks.filter((clock) => !board.isStandIn(clock)).map(({ name }) => name));
}

export function sharedNames({ before, after }: Sides): string[] {
  const old = realNames(before);
  return [...realNames(after)].filter((name) => old.has(name));
}

/** For steps that change nothing, so that each may be judged alone. */
async function compareEach(
  sides: Sides,
  kind: Finding['kind'],
  asked: readonly (readonly [subject: string, step: TrialStep])[],
): Promise<Finding[]> {
  const steps = asked.map(([, step]) => step);
  const [before, after] = await Promise.all([observe(sides.before, steps), observe(sides.after, steps)]);
  return asked.flatMap(([subject, step], at) => {
    const [old, now] = [before[at], after[at]];
    const found = old && now && contrast(sides, old, now);
    return found ? [{ ...found, subject, kind, sides, steps: [{ ...step, checks: found.checks }] }] : [];
  });
}

function compareNames(sides: Sides): Finding[] {
  const [old, now] = [realNames(sides.before), realNames(sides.after)];
  return [...new Set([...now, ...old])].flatMap((subject): Finding[] => {
    if (old.has(subject) === now.has(subject)) return [];
    const steps = [stepOf('start', [], expecting(wordFor(subject), ['exists']))];
    const differences = [{ what: 'exists', before: String(old.has(subject)), after: String(now.has(subject)) }];
    return [{ subject, kind: 'exists', steps, differences, writers: [], sides }];
  });
}

/** Where tables tend to end. */
const FAR_INDICES = [4, 8, 16, 32, 64, 256, 1024];

/** Asks each changed provider for clocks beyond its last, up to the first for which the two sides misbehave differently. */
async function compareBeyondLast(sides: Sides): Promise<Finding[]> {
  const changed = new Set([sides.before, sides.after].flatMap(({ kernel }) => [...kernel.view.changes.keys()]));
  const findings: Finding[] = [];
  for (const { node, drivers } of sides.after.kernel.candidates) {
    if (node.u32('#clock-cells') !== 1 || !drivers.some(({ file }) => changed.has(file))) continue;
    const given = (await sides.after.provided()).filter((one) => one.node === node.path);
    const next = Math.max(-1, ...given.map(({ cells: [index = 0] }) => index)) + 1;
    for (const index of [next, ...FAR_INDICES.filter((far) => far > next)]) {
      const step = stepOf('of_clk_get_from_provider', [node.path, index]);
      const [found] = await compareEach(sides, 'registration', [[node.path, step]]);
      if (!found?.steps[0]?.checks?.some(({ kind }) => kind === 'bugs')) continue;
      findings.push(found);
      break;
    }
  }
  return findings;
}

async function compareProvided(sides: Sides): Promise<Finding[]> {
  const beyond = await compareBeyondLast(sides);
  // What is read from beyond a table may be any clock, and another in the next build.
  const isWild = ({ node, cells: [index = 0] }: Provided): boolean =>
    beyond.some(({ subject, steps }) => subject === node && index >= Number(steps[0]?.args[1]));
  const [old, now] = await Promise.all(
    [sides.before, sides.after].map(async (board) => {
      const real = realNames(board);
      const provided = (await board.provided()).filter((one) => real.has(one.clock) && !isWild(one));
      return new Map(provided.map((one) => [`${one.node} ${one.cells}`, one]));
    }),
  );
  const moved = [...new Map([...(old ?? []), ...(now ?? [])])].flatMap(([key, { node, cells, clock }]): Finding[] => {
    const [before = 'none', after = 'none'] = [old?.get(key)?.clock, now?.get(key)?.clock];
    if (before === after) return [];
    const differences = [{ what: `index ${cellsWord(cells)} of ${node} gives`, before, after }];
    return [
      {
        subject: clock,
        kind: 'registration',
        steps: [stepOf('of_clk_get_from_provider', [node, ...cells])],
        differences,
        writers: [],
        sides,
      },
    ];
  });
  return [...beyond, ...moved];
}

export async function compareBoots(sides: Sides): Promise<Finding[]> {
  const nodes = [sides.after, sides.before].flatMap(({ kernel }) =>
    kernel.candidates.filter(({ drivers }) => drivers.length > 0).map(({ node }) => node.path),
  );
  const checking = (fields: readonly FieldName[]): [string, TrialStep][] =>
    sharedNames(sides).map((name) => [name, stepOf('start', [], expecting(wordFor(name), fields))]);
  const probes = await compareEach(
    sides,
    'probe',
    [...new Set(nodes)].map((node) => [node, stepOf('probe', [node])]),
  );
  const names = compareNames(sides);
  // A driver that has other clocks needs other memory for them.
  const followsClocks = ({ subject, steps: [step] }: Finding): boolean =>
    step?.checks?.length === 1 &&
    step.checks[0]?.kind === 'keeps' &&
    names.some((one) => (sides.after.clock(one.subject) ?? sides.before.clock(one.subject))?.node === subject);
  return [
    ...probes.filter((one) => !followsClocks(one)),
    ...names,
    ...(await compareEach(sides, 'registration', checking(STATED))),
    ...(await compareProvided(sides)),
    ...(await compareEach(sides, 'start', checking(RESULTING))),
    ...compareAliases(sides),
    ...(await compareConsumers(sides)),
  ];
}
