/** Starts each task as soon as one of `jobs` lanes is free. */
export function inLanes<Item, Result>(items: readonly Item[], jobs: number, task: (item: Item) => Promise<Result>) {
  const starters: (() => void)[] = [];
  const results = items.map((item) => new Promise<void>((start) => starters.push(start)).then(() => task(item)));
  const waiting = starters.values();
  const startNext = (): void => waiting.next().value?.();
  for (const result of results) result.then(startNext, startNext);
  for (let lane = 0; lane < Math.min(jobs, items.length); lane++) startNext();
  return results;
}
