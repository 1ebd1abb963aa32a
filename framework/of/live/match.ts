import type { DeviceNode, MaybeNode } from './device-node.ts';

/** One entry of an `of_match_table`. The list needs no empty entry at its end. */
export interface OfDeviceId<Data = unknown> {
  readonly compatible?: string;
  readonly type?: string;
  readonly name?: string;
  readonly data?: Data;
}

const BEST_COMPATIBLE_SCORE = 0x3fffffff;

const compatiblesOf = (np: DeviceNode): string[] => np.strings('compatible')?.map((entry) => entry.toLowerCase()) ?? [];

/** 0 for no match. An earlier `compatible` string outweighs a type, and a type outweighs a name. */
function matchScore(np: DeviceNode, listed: readonly string[], { compatible, type, name }: OfDeviceId): number {
  if ((type && np.strings('device_type')?.[0] !== type) || (name && np.name !== name)) return 0;
  const score = (type ? 2 : 0) + (name ? 1 : 0);
  if (!compatible) return score;
  const index = listed.indexOf(compatible.toLowerCase());
  return index < 0 ? 0 : BEST_COMPATIBLE_SCORE - 4 * index + score;
}

/** 0, or a positive score that is higher the earlier the node lists `compatible`. */
export function of_device_is_compatible(np: MaybeNode, compatible: string): number {
  return np ? matchScore(np, compatiblesOf(np), { compatible }) : 0;
}

export function of_match_node<Id extends OfDeviceId>(
  matches: readonly Id[] | null | undefined,
  np: MaybeNode,
): Id | null {
  if (!np || !matches) return null;
  const listed = compatiblesOf(np);
  let best: Id | null = null;
  let bestScore = 0;
  for (const id of matches) {
    const score = matchScore(np, listed, id);
    if (score > bestScore) [best, bestScore] = [id, score];
  }
  return best;
}

export function of_device_is_available(np: MaybeNode): boolean {
  if (!np) return false;
  const status = np.strings('status');
  return status === undefined || status[0] === 'okay' || status[0] === 'ok';
}

export function of_node_name_eq(np: MaybeNode, name: string): boolean {
  return np?.name === name;
}
