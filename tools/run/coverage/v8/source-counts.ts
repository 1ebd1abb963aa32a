import type { Profiler } from 'node:inspector';
import type { FileCounts } from '../measurement.ts';
import { BundlerCode } from './bundler-code.ts';
import { SourceOffsets } from './source-offsets.ts';

type Range = Profiler.CoverageRange;

export interface Script {
  readonly url: string;
  readonly code: string;
  readonly map: string;
}

/** V8's ranges nest, and c8 relies on it. The first holds all the others. */
function nested(whole: Range, blocks: Range[]): Range[] {
  const ranges = [whole];
  for (const block of blocks.sort((a, b) => a.startOffset - b.startOffset || b.endOffset - a.endOffset)) {
    const startOffset = Math.max(block.startOffset, whole.startOffset);
    const outer = ranges.findLast(({ endOffset }) => endOffset > startOffset);
    const endOffset = Math.min(block.endOffset, outer?.endOffset ?? 0);
    if (startOffset < endOffset) ranges.push({ startOffset, endOffset, count: block.count });
  }
  return ranges;
}

/** Turns the counts of a bundle into those that V8 would have given had each file been a script of its own. */
export function countsBySource(script: Script, functions: FileCounts): Map<string, FileCounts> {
  const bundler = new BundlerCode(script.code);
  const offsets = new SourceOffsets(script.code, script.map, script.url);
  const lengthOf = (path: string): number => offsets.files.get(path)?.text.length ?? 0;

  function place({ startOffset, endOffset, count }: Range): { path: string; range: Range } | undefined {
    const [start, end] = [offsets.start(startOffset), offsets.end(endOffset)];
    if (!start || !end) return undefined;
    const { path, offset } = start;
    const last = end.path === path ? end.offset : lengthOf(path);
    return { path, range: { startOffset: offset, endOffset: Math.max(last, offset + 1), count } };
  }

  function blocksIn(path: string, { ranges }: Profiler.FunctionCoverage): Range[] {
    return ranges
      .slice(1)
      .map(place)
      .flatMap((placed) => (placed?.path === path ? placed.range : []));
  }

  const [topLevel, ...inner] = functions;
  const wrappers = new Map<string, Profiler.FunctionCoverage | undefined>();
  for (const [offset, path] of bundler.wrappers) {
    wrappers.set(
      path,
      inner.find(({ ranges }) => ranges[0]?.startOffset === offset),
    );
  }

  const counts = new Map<string, Profiler.FunctionCoverage[]>();
  for (const path of offsets.files.keys()) {
    const body = wrappers.has(path) ? wrappers.get(path) : topLevel;
    const count = body?.ranges[0]?.count;
    if (!body || !count) continue;
    const ranges = nested({ startOffset: 0, endOffset: lengthOf(path), count }, blocksIn(path, body));
    counts.set(path, [{ functionName: '', isBlockCoverage: true, ranges }]);
  }
  for (const counted of inner) {
    const [whole] = counted.ranges;
    if (!whole || bundler.wrappers.has(whole.startOffset) || bundler.addedFunctionAt(whole.startOffset)) continue;
    const placed = place(whole);
    if (!placed) continue;
    counts.get(placed.path)?.push({
      functionName: bundler.pinnedName(whole) ?? counted.functionName,
      isBlockCoverage: counted.isBlockCoverage,
      ranges: nested(placed.range, blocksIn(placed.path, counted)),
    });
  }
  return counts;
}
