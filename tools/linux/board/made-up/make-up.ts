/** Makes up a board for a `compatible` that no board of the tree runs. */

import { InputError } from '../../../../framework/input/input-error.ts';
import type { BoardFile } from '../../tree/board-file.ts';
import type { BoardFinder } from '../../tree/boards-for-files.ts';
import { isHelper } from '../../tree/match-drivers.ts';
import { withoutComments } from '../../tree/scan-source.ts';
import { registerRules } from '../hardware/apply-rules.ts';
import { settle } from '../start/settle.ts';
import { findExample } from './binding-example.ts';
import { type Bench, completeDraft } from './complete-draft.ts';
import { printDraft } from './draft.ts';
import { enableNode } from './enable-node.ts';
import { draftFromDriver } from './from-driver.ts';
import { draftFromExample } from './from-example.ts';
import { describeChip } from './suppliers.ts';

const MOST_NAMED = 6;

async function runsOn(board: BoardFile, path: string, { site, sections, kernelFor }: Bench): Promise<boolean> {
  try {
    const kernel = await kernelFor(board);
    const plan = { sections, rules: registerRules(kernel, sections), registers: [], skipsAssignments: true };
    const { agent, story, failedProviders } = await settle(kernel, plan, { site, mayRemedy: true });
    await agent.close();
    return story.probes.some(({ node }) => node === path) && !failedProviders.some(({ node }) => node.path === path);
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

function listed(added: readonly string[]): string {
  const all = [...new Set(added)];
  const rest = all.length > MOST_NAMED ? ` and ${all.length - MOST_NAMED} more` : '';
  return all.length > 0 ? `, with what the driver asks for (${all.slice(0, MOST_NAMED).join(', ')}${rest})` : '';
}

/** Undefined if no driver has the compatible. */
export async function makeUpBoard(
  compatible: string,
  finder: BoardFinder,
  bench: Bench,
): Promise<BoardFile | undefined> {
  const { view, index, sources } = finder;
  const driver = index.driversFor(compatible).find(({ file }) => !isHelper(file))?.file;
  if (!driver) return undefined;
  const name = `made-up-${compatible.replace(/\W+/g, '-')}`;
  const isElsewhere = !driver.startsWith('drivers/clk/');
  const board = { name, path: `${name}.dts`, drivers: isElsewhere ? [driver] : [] };
  const words = isElsewhere ? `${driver} ${compatible}` : compatible;

  const enabled = await enableNode(compatible, sources, view);
  if (enabled) {
    const madeUp = { origin: `${enabled.file}, with ${enabled.path} enabled`, words, runs: true };
    const real = { ...board, source: enabled.source, madeUp };
    if (await runsOn(real, enabled.path, bench)) return real;
  }
  const chip = describeChip(compatible, withoutComments(view.text(driver)), sources);
  const example = await findExample(compatible, driver, view);
  const first = example ? draftFromExample(example.node, chip) : draftFromDriver(chip);
  const { draft, added, runs } = await completeDraft(first, chip, board, bench);
  const origin = example ? `the example in ${example.file}` : `the text of ${driver}`;
  return { ...board, source: printDraft(draft), madeUp: { origin: `${origin}${listed(added)}`, words, runs } };
}
