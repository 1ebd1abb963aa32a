/** `kunit record`, `explain` and `fuzz` on a real kernel. */
import { explainFile } from '../../scenario/explain/explain-command.ts';
import type { FuzzRequest } from '../../scenario/fuzz/fuzz-command.ts';
import { recordFile } from '../../scenario/record-command.ts';
import { withLab } from '../board/open-board.ts';
import { Kernels } from '../checks/scenario/kernels.ts';
import { explainOnKernels } from '../checks/scenario/run-case.ts';
import type { KernelSettings } from '../settings.ts';

function withKernels(settings: KernelSettings, use: (kernels: Kernels) => Promise<number>): Promise<number> {
  return withLab(settings, (lab) => new Kernels(lab).during(use));
}

export function recordOnKernel(file: string, inPlace: boolean, settings: KernelSettings): Promise<number> {
  return withKernels(settings, (kernels) => recordFile(file, inPlace, kernels));
}

export function explainOnKernel(file: string, caseName: string | undefined, settings: KernelSettings): Promise<number> {
  return withKernels(settings, (kernels) =>
    explainFile(file, caseName, kernels, (_, scenario, one) => explainOnKernels(kernels, { file, scenario, one })),
  );
}

export async function fuzzOnKernel(request: FuzzRequest, settings: KernelSettings): Promise<number> {
  const { fuzz } = await import('../../scenario/fuzz/fuzz-command.ts');
  return withKernels(settings, (kernels) => fuzz(request, kernels));
}
