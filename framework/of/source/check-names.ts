import { formatPlace, InputError, type Place } from '../../input/input-error.ts';
import { encodeStrings } from '../values.ts';
import type { SourceNode } from './source-tree.ts';

interface Named {
  readonly name: string;
  readonly place: Place;
}

function checkMembers(members: readonly Named[], kind: string, forbidden: RegExp): void {
  const seen = new Map<string, Place>();
  for (const { name, place } of members) {
    const earlier = seen.get(name);
    if (earlier) throw new InputError(`the ${kind} "${name}" is in this node already (${formatPlace(earlier)})`, place);
    const character = forbidden.exec(name)?.[0];
    if (character) throw new InputError(`the ${kind} name "${name}" cannot have this "${character}"`, place);
    seen.set(name, place);
  }
}

/** Refuses the names that dtc refuses, and drops a `name` property that only repeats the node's. */
export function checkNames(node: SourceNode): void {
  checkMembers(node.children.list(), 'node', /[*#?]|@(?=.*@)/);
  checkMembers(node.properties.list(), 'property', /@/);
  const property = node.properties.get('name');
  if (!property) return;
  if (!property.bytes.equals(encodeStrings([node.name.replace(/@.*/, '')]))) {
    throw new InputError(`a "name" property must repeat the name of its node, ${node.path}`, property.place);
  }
  node.properties.living.delete(property);
}
