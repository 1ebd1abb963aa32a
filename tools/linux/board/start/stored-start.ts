/** What it took to get a board started, kept so that the next run needs one boot. No verdict is kept with it. */
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { writeBlob } from '../../../../framework/of/blob/write-blob.ts';
import type { Command } from '../../agent/commands.ts';
import { Cached } from '../../tree/cache.ts';
import { compatiblesOf } from '../../tree/nodes.ts';
import { RUN_ID } from '../../tree/scratch.ts';
import { digestOf } from '../../tree/stamps.ts';
import type { RegisterValue } from '../hardware/register-values.ts';
import type { Section } from '../hardware/rules.ts';
import type { BoardKernel } from '../kernel/board-kernel.ts';
import type { BoardSite } from '../site.ts';
import type { BootPlan } from './boot-once.ts';
import type { FailedProvider } from './failed-providers.ts';

export interface StartRequest extends Pick<BootPlan, 'skipsAssignments' | 'standInRates'> {
  readonly sections: readonly Section[];
  readonly registers: readonly RegisterValue[];
  /** Leaves all other registers at zero, even if PLLs then stand still or a driver fails. */
  readonly isBare?: boolean;
}

export interface Start {
  /** The rules that the drivers' own reads and writes gave away. */
  readonly learnt: readonly Command[];
  readonly registers: readonly RegisterValue[];
  /** Why some of those registers are not zero, by the path of a node. */
  readonly remedied: readonly (Omit<FailedProvider, 'node' | 'probe'> & { readonly path: string })[];
}

let ourCode: string | undefined;

/** Built, all our code is in this file. Run from source it is in many, so a start lasts only as long as the process. */
function identifyOurCode(): string {
  const file = fileURLToPath(import.meta.url);
  ourCode ??= file.endsWith('.ts') ? RUN_ID : digestOf(readFileSync(file));
  return ourCode;
}

export function storedStart(kernel: BoardKernel, request: StartRequest, site: BoardSite): Cached<Start> {
  const compatibles = [...new Set(kernel.root.subtree().flatMap(compatiblesOf))];
  const sections = request.sections.map((section) => [section, compatibles.filter((one) => section.matches(one))]);
  return new Cached(site.buildDir, 'start', [
    identifyOurCode(),
    // Each link has a path of its own, which stands for every source, header and option.
    kernel.image,
    digestOf(writeBlob(kernel.devicetree)),
    kernel.architecture,
    kernel.candidates.map(({ node, ...match }) => [node.path, match]),
    { ...request, sections, standInRates: [...(request.standInRates ?? [])] },
    site.kernelArgs,
  ]);
}
