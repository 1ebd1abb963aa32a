/** A booted kernel that answers the API: a board's, or one with nothing but the clock core. */
import { InputError } from '../../../framework/input/input-error.ts';
import { writeBlob } from '../../../framework/of/blob/write-blob.ts';
import { Agent } from '../agent/agent.ts';
import { closeLink, openLink } from '../agent/link.ts';
import { describeDeath } from '../agent/places.ts';
import type { BoardFacts } from '../api/board-facts.ts';
import type { KernelAccess } from '../api/connection.ts';
import { pathOfC } from '../build/c-source.ts';
import type { BoardFile } from '../tree/board-file.ts';
import { releaseOf } from '../tree/release.ts';
import type { BoardKernel } from './kernel/board-kernel.ts';
import type { BoardLab } from './open-board.ts';
import { factsOf } from './probes.ts';
import type { RunningBoard } from './running-board.ts';

const NO_BOARD: BoardFile = { name: 'the clock core', path: pathOfC('agent/c/no-board.dts') };

export interface ApiHost {
  readonly agent: Agent;
  /** Each link starts from the kernel as it was booted. The caller closes it. */
  link(): Promise<{ access: KernelAccess; close(): Promise<void> }>;
}

function hostOf(agent: Agent, { image, bits, lacking, view }: BoardKernel, lab: BoardLab, board?: BoardFacts): ApiHost {
  const facts = { image, bits, lacking, board, release: releaseOf(view.tree), commandLine: lab.site.kernelArgs };
  return {
    agent,
    async link() {
      const ends = await openLink(agent);
      return { access: { ...facts, ends }, close: () => closeLink(ends) };
    },
  };
}

export const hostOnBoard = (board: RunningBoard, lab: BoardLab): ApiHost =>
  hostOf(board.agent, board.kernel, lab, factsOf(board));

/** The caller closes its agent. */
export async function bootClockCore(lab: BoardLab): Promise<ApiHost> {
  const kernel = await lab.kernelFor(NO_BOARD);
  const { buildDir, kernelArgs, meter, signal } = lab.site;
  const { image, symbols } = kernel;
  const agent = new Agent({
    image,
    symbols,
    buildDir,
    devicetree: writeBlob(kernel.devicetree),
    args: kernelArgs,
    setup: meter ? [['count_coverage']] : [],
    env: meter?.env,
    signal,
  });
  const { death } = await agent.booted;
  if (!death) return hostOf(agent, kernel, lab);
  await agent.close();
  throw new InputError(`the kernel ${describeDeath(symbols, death)}, as it boots`, { file: lab.site.tree });
}
