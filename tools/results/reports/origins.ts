import type { EngineInfo, RunEvent, ShardEvent } from '../../../kunit/events.ts';
import { describeEngine } from '../../../kunit/ktap/origin.ts';

/** Where a run's results came from. Several logs may have as many engines. */
export class Origins {
  readonly #engines = new Map<string, EngineInfo | undefined>();
  readonly #shards: ShardEvent[] = [];
  #current: EngineInfo | undefined;

  /** The engine of the latest results. */
  get current(): EngineInfo | undefined {
    return this.#current;
  }

  /** Empty if no log names its engine. Otherwise `undefined` stands for those that do not. */
  get engines(): (EngineInfo | undefined)[] {
    const engines = [...this.#engines.values()];
    return engines.some(Boolean) ? engines : [];
  }

  /** Set when the results are those of one shard alone. */
  get shard(): ShardEvent | undefined {
    return this.#shards.length === 1 ? this.#shards[0] : undefined;
  }

  accept(event: RunEvent): void {
    if (event.type === 'shard') this.#shards.push(event);
    if (event.type === 'engine') this.#current = event.engine;
    const isNews = this.#current ? event.type === 'engine' : event.type === 'result';
    if (isNews) this.#engines.set(describeEngine(this.#current), this.#current);
  }

  /** For people. */
  lines(): string[] {
    const { shard } = this;
    return [
      ...this.engines.map((engine) => `Engine: ${describeEngine(engine)}`),
      ...(shard ? [`Shard: ${shard.index} of ${shard.count}`] : []),
    ];
  }
}
