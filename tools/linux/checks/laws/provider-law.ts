import type { DeviceNode } from '../../../../framework/of/live/device-node.ts';
import type { Verdict } from './law.ts';
import { type Provider, shortNames } from './provider.ts';

/** Something that holds between a provider and the devicetree, or its binding. */
export interface ProviderLaw {
  readonly name: string;
  /** Undefined if there is nothing to hold it to. Otherwise the work, which gives each verdict by its subject's name. */
  subjects(provider: Provider): (() => Promise<Map<string, Verdict>>) | undefined;
}

export function byNode<Part>(
  parts: ReadonlyMap<DeviceNode, Part>,
  judge: (node: DeviceNode, part: Part) => Promise<Verdict>,
): ReturnType<ProviderLaw['subjects']> {
  if (parts.size === 0) return undefined;
  return async () => {
    const names = shortNames([...parts.keys()].map(({ path }) => path));
    const judged = [...parts].map(async ([node, part], at) => [names[at] ?? '', await judge(node, part)] as const);
    return new Map(await Promise.all(judged));
  };
}
