import { writeBlob } from '../../../../framework/of/blob/write-blob.ts';
import { type Devicetree, joinPath, type TreeNode } from '../../../../framework/of/tree.ts';
import { decodeStrings, encodeStrings } from '../../../../framework/of/values.ts';

/** User-mode Linux would take the board's memory and command line for its own. */
const LEFT_OUT = /^\/(memory(@.*)?|reserved-memory|chosen)$/;
/** What other drivers need of a node even when its own is kept away. */
const GENERIC = new Set(['syscon', 'simple-mfd', 'simple-bus']);

/** The blob to boot. The nodes at `disowned` lose their `compatible`, so that no driver starts on them. */
export function bootBlob({ root }: Devicetree, disowned: ReadonlySet<string>, skipsAssignments = false): Buffer {
  function prepare(node: TreeNode, path: string): TreeNode {
    const properties = node.properties.flatMap((property) => {
      if (property.name === 'device_type' && decodeStrings(property.value)[0] === 'memory') return [];
      // User-mode Linux has no such mappings.
      if (property.name === 'nonposted-mmio') return [];
      if (skipsAssignments && property.name.startsWith('assigned-clock')) return [];
      if (property.name !== 'compatible' || !disowned.has(path)) return [property];
      const kept = decodeStrings(property.value).filter((compatible) => GENERIC.has(compatible));
      return [{ name: 'compatible', value: encodeStrings(['stand-in', ...kept]) }];
    });
    const children = node.children.flatMap((child) => {
      const below = joinPath(path, child.name);
      return LEFT_OUT.test(below) ? [] : [prepare(child, below)];
    });
    return { name: node.name, properties, children };
  }
  return writeBlob({ root: prepare(root, '/'), reservations: [], bootCpu: 0 });
}
