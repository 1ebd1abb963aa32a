/** What the suites for `assigned-clock-rates` and `assigned-clock-sscs` share. */

import type { Kunit } from '../../kunit/index.ts';
import type { ClkHw } from '../api/clk.ts';
import { probedDevice } from '../helpers/devices.ts';
import { addNodes, addProvider } from '../helpers/overlays.ts';

export interface Assignment {
  readonly desc: string;
  /** The node that holds the properties. */
  readonly node: 'provider' | 'consumer';
  readonly properties: string;
}

export function onEachNode(desc: string, properties: string): [provider: Assignment, consumer: Assignment] {
  return [
    { desc: `provider ${desc}`, node: 'provider', properties },
    { desc: `consumer ${desc}`, node: 'consumer', properties },
  ];
}

/** A provider's own properties take effect when it is added, and a consumer's just before its probe. */
export function assign(test: Kunit, { node, properties }: Omit<Assignment, 'desc'>, clocks: ClkHw | ClkHw[]): void {
  addNodes(
    test,
    `clk: provider { #clock-cells = <${Array.isArray(clocks) ? 1 : 0}>; ${node === 'provider' ? properties : ''} };
     consumer { compatible = "test,consumer"; ${node === 'consumer' ? properties : ''} };`,
  );
  addProvider(test, '/provider', clocks);
  if (node === 'consumer') probedDevice(test, 'test,consumer');
}
