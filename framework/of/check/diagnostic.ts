import type { Place } from '../../input/input-error.ts';
import type { DeviceNode } from '../live/device-node.ts';
import { of_device_is_available } from '../live/match.ts';

export interface Diagnostic {
  readonly severity: 'error' | 'warning';
  readonly node: DeviceNode;
  /** Where the property was last set, or else where the node was first defined. */
  readonly place: Place | undefined;
  readonly message: string;
}

export function diagnostic(
  node: DeviceNode,
  property: string,
  message: string,
  severity: Diagnostic['severity'] = 'error',
): Diagnostic {
  return { severity, node, message, place: node.properties.get(property)?.place ?? node.place };
}

/** The node, or the one above it, whose `status` keeps it out of use. */
export function disabledBy(node: DeviceNode | null): DeviceNode | undefined {
  if (!node) return undefined;
  return of_device_is_available(node) ? disabledBy(node.parent) : node;
}

/** The part of an overlay that adds to a node of a board that is not here. */
export function isOverlayContent(node: DeviceNode | null): boolean {
  return node?.full_name === '__overlay__';
}
