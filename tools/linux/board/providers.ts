/** Which clock a provider gives for each specifier. */

import type { DeviceNode } from '../../../framework/of/live/device-node.ts';
import type { Agent } from '../agent/agent.ts';
import type { AnswerTo } from '../agent/answers.ts';
import type { Command } from '../agent/commands.ts';
import type { Death } from '../agent/outcome.ts';

export interface Provided {
  readonly node: string;
  /** What follows the phandle in a `clocks` property. */
  readonly cells: readonly number[];
  readonly clock: string;
}

/** A specifier that kills a provider, which was then asked only for those beyond it that the board uses. */
export interface ProviderCrash {
  readonly node: string;
  readonly cells: readonly number[];
  readonly death: Death;
}

export interface Providers {
  readonly provided: Provided[];
  readonly crashes: ProviderCrash[];
}

const LAST_INDEX = 2047;
/** Of two cells, the first is a kind of clock or a block of them. */
const LAST_KIND = 15;
/** A provider that gives a clock for more specifiers than this pays them no heed. */
const MOST_ALIASES = 4;

type Question = Extract<Command, { 0: 'provided' }>;

/** What it gives up to the first specifier that kills it: a provider need not check an index that no devicetree has. */
async function untilCrash(
  agent: Agent,
  [, node, span, ...cells]: Question,
  lastDeath: Death,
): Promise<{ given: AnswerTo<'provided'>; crash?: ProviderCrash }> {
  let [given, death, safe]: [AnswerTo<'provided'>, Death, number] = [[], lastDeath, 0];
  for (let fatal = span; fatal - safe > 1; ) {
    const count = (safe + fatal) >> 1;
    const [part] = await agent.try([['provided', node, count, ...cells]]);
    if (part.death) [fatal, death] = [count, part.death];
    else [safe, given] = [count, part.answer];
  }
  return {
    given,
    crash: { node, death, cells: cells.map((cell, at) => (at === cells.length - 1 ? cell + safe : cell)) },
  };
}

/** A provider cannot be listed, only asked, so it is asked for every likely specifier and for those that the board uses. */
export async function readProvided(
  agent: Agent,
  nodes: readonly DeviceNode[],
  asked: ReadonlyMap<DeviceNode, number[][]>,
): Promise<Providers> {
  const questions = nodes.flatMap((node) => {
    const count = node.u32('#clock-cells') ?? 0;
    const kinds = count === 2 ? Array.from({ length: LAST_KIND + 1 }, (_, kind) => [kind]) : [[]];
    const sweeps =
      count === 1 || count === 2 ? kinds.map((kind) => ({ cells: [...kind, 0], span: LAST_INDEX + 1 })) : [];
    const singles = (count === 0 ? [[]] : (asked.get(node) ?? [])).map((cells) => ({ cells, span: 1 }));
    return [...sweeps, ...singles].map((question) => ({ ...question, node: node.path }));
  });
  const commands = questions.map(({ node, span, cells }): Question => ['provided', node, span, ...cells]);
  const outcomes = await agent.tryEach(commands);
  const answers = await Promise.all(
    outcomes.map((outcome, at) =>
      outcome.death
        ? untilCrash(agent, commands[at] as Question, outcome.death)
        : { given: outcome.answer, crash: undefined },
    ),
  );
  const found = new Map<string, Provided>();
  const aliases = new Map<string, number>();
  for (const [at, { node, cells: first }] of questions.entries()) {
    for (const { cell, clock } of answers[at]?.given ?? []) {
      const cells = first.length > 0 ? [...first.slice(0, -1), cell] : [];
      const [key, count] = [`${node} ${cells}`, aliases.get(`${node} ${clock}`) ?? 0];
      if (found.has(key) || count === MOST_ALIASES) continue;
      aliases.set(`${node} ${clock}`, count + 1);
      found.set(key, { node, cells, clock });
    }
  }
  return { provided: [...found.values()], crashes: answers.flatMap(({ crash }) => crash ?? []) };
}
