import pLimit from 'p-limit';
import { withProgress } from './progress.ts';

interface Sharing<Item> {
  readonly jobs: number;
  readonly signal: AbortSignal;
  /** For the line of progress. */
  readonly doing: string;
  nameOf?(item: Item): string;
}

/** Starts nothing more after a failure, and throws the first item's once all that has started is over. */
export async function inParallel<Item, Result>(
  items: readonly Item[],
  { jobs, signal, doing, nameOf = String }: Sharing<Item>,
  work: (item: Item, at: number) => Promise<Result>,
): Promise<Result[]> {
  const active = new Set<Item>();
  const [results, errors]: [Result[], Map<number, unknown>] = [[], new Map()];
  let done = 0;
  async function workOn(item: Item, at: number): Promise<void> {
    if (errors.size > 0) return;
    active.add(item);
    try {
      signal.throwIfAborted();
      results[at] = await work(item, at);
      done++;
    } catch (error) {
      errors.set(at, error);
    }
    active.delete(item);
  }
  const all = (): Promise<unknown> => pLimit(jobs).map(items, workOn);
  const progress = (): string =>
    `${doing}: ${done} done, ${items.length - done} left  ${[...active].map(nameOf).join(' ')}`;
  await (items.length > 1 ? withProgress(progress, all) : all());
  if (errors.size > 0) throw errors.get(Math.min(...errors.keys()));
  return results;
}
