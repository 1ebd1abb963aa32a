/** What befalls a whole driver after the boot: sleep, the sweep of unused clocks, debugfs and unbinding. */
import { expecting } from '../../../../scenario/language/fields.ts';
import { wordFor } from '../../../board/words.ts';
import type { TrialStep } from '../../scenario/batch.ts';
import { sharedNames } from '../compare-boots.ts';
import { stepOf } from '../finding.ts';
import { type Sequence, trace } from './after-boot.ts';
import { findingIn } from './compare-world.ts';
import type { Hunt } from './hunt.ts';

const [MOST_NODES, MOST_KINDS] = [6, 8];

/** Those with a changed driver, or else with one that is built from a changed file or calls into it. */
function nodesOfNote({ sides, focus }: Hunt): string[] {
  const { kernel, boot } = sides.after;
  const changed = kernel.objects.filter(({ inputs }) => [...focus.files].some((file) => file in inputs));
  const given = new Set(changed.flatMap(({ defines }) => defines));
  const users = kernel.objects.filter(({ needs }) => needs.some((name) => given.has(name)));
  const running = kernel.candidates.filter(
    ({ node, drivers }) => drivers.length > 0 && !boot.failedProviders.some((one) => one.node === node),
  );
  const builtFrom = (objects: typeof changed): typeof running =>
    running.filter(({ drivers }) => drivers.some(({ file }) => objects.some(({ source }) => source === file)));
  const chosen = [...builtFrom(changed), ...builtFrom(users)];
  return [...new Set((chosen.length > 0 ? chosen : running).map(({ node }) => node.path))].slice(0, MOST_NODES);
}

function sequencesFor(hunt: Hunt): Sequence[] {
  const { after } = hunt.sides;
  const [nodes, names] = [nodesOfNote(hunt), sharedNames(hunt.sides)];
  const clocks = names.flatMap((name) => after.clock(name) ?? []).filter(({ node }) => nodes.includes(node));
  const subject = nodes[0] ?? after.kernel.board.name;
  const checked = (verb: TrialStep['verb'], args: TrialStep['args'] = [], some = clocks): TrialStep =>
    stepOf(verb, args, ...some.map(({ name }) => expecting(wordFor(name), ['hw_rate', 'hw_parent', 'hw_enabled'])));
  const gates = clocks.filter(({ ops }) => ops.has('enable') || ops.has('prepare'));
  // A driver may restore only what is in use.
  const inUse = [...new Map(gates.toReversed().map((clock) => [clock.opsAddress, clock])).values()]
    .slice(-MOST_KINDS)
    .map(({ name }) => stepOf('clk_prepare_enable', [wordFor(name)]));
  const sleeps = [
    [stepOf('suspend', []), stepOf('lose_registers', []), checked('resume')],
    [stepOf('clk_save_context', []), stepOf('lose_registers', []), checked('clk_restore_context')],
  ];
  return [
    ...[...sleeps, ...(inUse.length > 0 && !hunt.hasDiffered ? sleeps.map((steps) => [...inUse, ...steps]) : [])].map(
      (steps): Sequence => ({ subject, kind: 'sleep', steps }),
    ),
    { subject, kind: 'sweep', steps: [checked('clk_disable_unused')] },
    { subject, kind: 'debugfs', steps: [stepOf('debugfs', [])] },
    ...nodes.map((node): Sequence => {
      const own = clocks.filter((clock) => clock.node === node);
      return { subject: node, kind: 'unbind', steps: [stepOf('unbind', [node]), checked('bind', [node], own)] };
    }),
  ];
}

/**
 * While nothing else differs each is compared, since a probe or a table may matter only here. Returns those that run
 * changed code, as sequences in which more can go wrong.
 */
export async function compareLifecycle(hunt: Hunt): Promise<Sequence[]> {
  const reaching: Sequence[] = [];
  for (const sequence of sequencesFor(hunt)) {
    if (!hunt.mayTry('trials')) break;
    const reaches = !hunt.focus.isEmpty && (await trace(hunt, sequence.steps)).features.length > 0;
    const finding =
      (reaches && hunt.lacksLines()) || !hunt.hasDiffered ? await findingIn(hunt.sides, sequence) : undefined;
    if (finding) await hunt.keep([finding]);
    if (reaches) reaching.push(sequence);
  }
  return reaching;
}
