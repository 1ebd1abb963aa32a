import { type Cleanup, running } from './running-test.ts';
import type { Kunit } from './test.ts';

const ENOENT = 2;
const EEXIST = 17;
const EINVAL = 22;

/** Something that a case owns and can look up again. Start from `{}`: adding it fills it in. */
export interface KunitResource<Data = unknown> {
  data?: Data;
  name?: string;
  /** Read when the resource goes, so it may be replaced or cleared until then. */
  // Written as a method, so that a resource of any data still passes for a plain `KunitResource`.
  free?: { method(resource: KunitResource<Data>): unknown }['method'] | null;
}

/** Sets `resource.data` and returns 0, or a negative errno. Without one, the context becomes the data. */
type ResourceInit<Data, Context> = ((resource: KunitResource<Data>, context: Context) => number) | null;
type ResourceFree<Data> = ((resource: KunitResource<Data>) => unknown) | null;
type ResourceMatch<MatchData> = (test: Kunit, resource: KunitResource, matchData: MatchData) => boolean;

class HeldResource implements Cleanup {
  readonly resource: KunitResource;

  constructor(resource: KunitResource) {
    this.resource = resource;
  }

  release(): unknown {
    return this.resource.free?.(this.resource);
  }
}

export function kunit_add_resource<Data, Context = Data>(
  test: Kunit,
  init: ResourceInit<Data, Context>,
  free: ResourceFree<Data>,
  resource: KunitResource<Data>,
  context: Context,
): number {
  resource.free = free;
  if (init) {
    const result = init(resource, context);
    if (result) return result;
  } else {
    (resource as KunitResource).data = context;
  }
  running(test).cleanups.push(new HeldResource(resource));
  return 0;
}

export function kunit_add_named_resource<Data, Context = Data>(
  test: Kunit,
  init: ResourceInit<Data, Context>,
  free: ResourceFree<Data>,
  resource: KunitResource<Data>,
  name: string,
  context: Context,
): number {
  if (typeof name !== 'string') return -EINVAL;
  if (kunit_find_named_resource(test, name)) return -EEXIST;
  resource.name = name;
  return kunit_add_resource(test, init, free, resource, context);
}

/** Returns the new resource's data, or null if `init` failed. */
export function kunit_alloc_resource<Data, Context>(
  test: Kunit,
  init: ResourceInit<Data, Context>,
  free: ResourceFree<Data>,
  context: Context,
  ...surplus: never[]
): Data | null {
  // C has `gfp` before the context, so a call copied from there would pass it as the context.
  if (surplus.length > 0) throw new TypeError('kunit_alloc_resource takes no gfp argument');
  const resource: KunitResource<Data> = {};
  return kunit_add_resource(test, init, free, resource, context) ? null : (resource.data ?? null);
}

/** The newest resource that matches. */
export function kunit_find_resource<MatchData>(
  test: Kunit,
  match: ResourceMatch<MatchData>,
  matchData: MatchData,
): KunitResource | null {
  const held = running(test).cleanups.filter((cleanup) => cleanup instanceof HeldResource);
  return held.findLast(({ resource }) => match(test, resource, matchData))?.resource ?? null;
}

function hasName(_test: Kunit, resource: KunitResource, name: string): boolean {
  return typeof name === 'string' && resource.name === name;
}

export function kunit_find_named_resource<Data = unknown>(test: Kunit, name: string): KunitResource<Data> | null {
  return kunit_find_resource(test, hasName, name) as KunitResource<Data> | null;
}

/** Frees a resource now, and not again. */
export function kunit_remove_resource(test: Kunit, resource: KunitResource): void {
  const { cleanups } = running(test);
  const index = cleanups.findLastIndex((cleanup) => cleanup instanceof HeldResource && cleanup.resource === resource);
  if (index >= 0) cleanups.splice(index, 1)[0]?.release();
}

export function kunit_destroy_resource<MatchData>(
  test: Kunit,
  match: ResourceMatch<MatchData>,
  matchData: MatchData,
): number {
  const resource = kunit_find_resource(test, match, matchData);
  if (!resource) return -ENOENT;
  kunit_remove_resource(test, resource);
  return 0;
}

export function kunit_destroy_named_resource(test: Kunit, name: string): number {
  return kunit_destroy_resource(test, hasName, name);
}
