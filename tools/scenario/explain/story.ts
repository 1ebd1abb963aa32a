import type { Episode } from './episode.ts';
import { tellChanges } from './tell-changes.ts';
import { tellHolds } from './tell-holds.ts';
import { tellMoments } from './tell-moments.ts';
import { indented } from './words.ts';

export function tellEpisode(episode: Episode): string[] {
  return [...tellMoments(episode), ...tellChanges(episode), ...tellHolds(episode)];
}

/** Draws the running kernel's clocks, a line each; no lines if it has none. */
export type DrawTree = () => string[];

export function tellTree(drawTree: DrawTree): string[] {
  const tree = drawTree();
  return tree.length > 0 ? ['The tree as it stands:', ...indented(tree)] : [];
}
