import type { ShardEvent } from '../../kunit/events.ts';
import type { Emit } from './logs/log-state.ts';

const MAX_NAMED = 10;

interface ShardedRun {
  readonly count: number;
  /** The logs that hold each shard. */
  readonly logs: Map<number, string[]>;
}

function missingFrom({ count, logs }: ShardedRun): string | undefined {
  const absent = count - logs.size;
  if (absent === 0) return undefined;
  const named: number[] = [];
  for (let index = 1; named.length < Math.min(absent, MAX_NAMED); index++) if (!logs.has(index)) named.push(index);
  const more = absent > named.length ? ` and ${absent - named.length} more` : '';
  return absent === 1
    ? `shard ${named} of ${count} is missing`
    : `shards ${named.join(', ')}${more} of ${count} are missing`;
}

/** Makes one run of several logs, and checks that shards among them add up to a whole, each once. */
export class LogMerge {
  readonly #emit: Emit;
  readonly #runs = new Map<string, ShardedRun>();
  #logs = 0;
  #shards = 0;
  #hasEngine = false;

  constructor(emit: Emit) {
    this.#emit = emit;
  }

  /** Takes the events of the next log. */
  from(log: string): Emit {
    let isFirst = true;
    this.#logs++;
    return (event) => {
      // One log's engine says nothing of the next.
      if (isFirst && this.#hasEngine && event.type !== 'engine') this.#emit({ type: 'engine' });
      isFirst = false;
      this.#hasEngine ||= event.type === 'engine';
      if (event.type === 'shard') this.#addShard(event, log);
      this.#emit(event);
    };
  }

  /** One shard's log may be read by itself, unless `allShards` are wanted. */
  end(allShards: boolean): void {
    if (!allShards && this.#logs < 2 && this.#shards < 2) return;
    for (const message of this.#problems()) this.#emit({ type: 'error', message });
  }

  #addShard({ index, count, run: digest }: ShardEvent, log: string): void {
    const key = `${digest}/${count}`;
    const run = this.#runs.get(key) ?? { count, logs: new Map<number, string[]>() };
    this.#runs.set(key, run);
    run.logs.set(index, [...(run.logs.get(index) ?? []).slice(0, MAX_NAMED), log]);
    this.#shards++;
  }

  #problems(): string[] {
    return [...this.#runs.values()].flatMap((run) => {
      const repeated = [...run.logs]
        .filter(([, logs]) => logs.length > 1)
        .map(([index, logs]) => `shard ${index} of ${run.count} is given more than once: in ${logs.join(' and ')}`);
      const missing = missingFrom(run);
      if (!missing) return repeated;
      if (this.#runs.size === 1) return [missing, ...repeated];
      const [[log] = []] = run.logs.values();
      return [`${missing} from the run of ${log}; the other shards are of other tests, engines or splits`, ...repeated];
    });
  }
}
