/** The words for where results came from, and their lines in KTAP. */
import type { EngineEvent, EngineInfo, ShardEvent } from '../events.ts';
import { escapeName, textBehind } from './escape.ts';
import { MARK } from './syntax.ts';

const MODEL = /^the model of Linux (\S+)$/;
const LINUX = /^Linux (\S+) \((\S+)\), built from (.+)$/s;
const SHARD = /^([1-9]\d{0,8})\/([1-9]\d{0,8}) of run (\w+)$/;

export function describeEngine(engine: EngineInfo | undefined): string {
  if (!engine) return 'not stated';
  if (engine.kind === 'model') return `the model of Linux ${engine.release}`;
  return `Linux ${engine.release} (${engine.arch}), built from ${engine.tree}`;
}

function engineDescribed(text: string): EngineInfo | undefined {
  const modelled = MODEL.exec(text)?.[1];
  if (modelled) return { kind: 'model', release: modelled };
  const [, release, arch, tree] = LINUX.exec(text) ?? [];
  return release && arch && tree ? { kind: 'linux', release, tree, arch } : undefined;
}

export function originLine(event: EngineEvent | ShardEvent): string {
  if (event.type === 'engine') return MARK.engine + escapeName(describeEngine(event.engine));
  return `${MARK.shard}${event.index}/${event.count} of run ${event.run}`;
}

export function readOriginLine(line: string): EngineEvent | ShardEvent | undefined {
  const engine = textBehind(MARK.engine, line);
  if (engine !== undefined) return { type: 'engine', engine: engineDescribed(engine) };
  const [, index, count, run] = SHARD.exec(textBehind(MARK.shard, line) ?? '') ?? [];
  return run && Number(index) <= Number(count)
    ? { type: 'shard', index: Number(index), count: Number(count), run }
    : undefined;
}
