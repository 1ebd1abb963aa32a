import { preprocess } from '../cpp/preprocess.ts';
import { Budget } from '../limits.ts';
import type { Devicetree, TreeNode } from '../tree.ts';
import { CELL_BYTES } from '../values.ts';
import { checkNames } from './check-names.ts';
import { Includes, type SourceFiles } from './includes.ts';
import { link } from './link.ts';
import { Parser } from './parser.ts';
import { Scanner } from './scanner.ts';
import type { SourceNode } from './source-tree.ts';

export interface SourceOptions {
  /** Names the source in errors, and says where its neighbours are. */
  readonly file: string;
  readonly files?: SourceFiles;
  readonly includeDirs?: readonly string[];
  /** `NAME` or `NAME=VALUE`, as for cpp's `-D`. */
  readonly defines?: readonly string[];
  /** Adds `/__symbols__`, as dtc's `-@` does. */
  readonly symbols?: boolean;
}

function toTreeNode({ name, place, properties, children }: SourceNode): TreeNode {
  return {
    name,
    place,
    properties: properties.list().map(({ name, bytes, place, references, groups, macros }) => ({
      name,
      value: bytes,
      place,
      layout: { groups, macros, phandles: references.map(({ offset }) => offset) },
    })),
    children: children.list().map(toTreeNode),
  };
}

/** The `reg` of the first CPU. */
function bootCpuOf(root: SourceNode): number {
  const reg = root.children.get('cpus')?.children.list()[0]?.properties.get('reg')?.bytes;
  return reg?.length === CELL_BYTES ? reg.readUInt32BE() : 0;
}

/** Does what the kernel's build does with `cpp` and then `dtc`. */
export function readSource(text: string, options: SourceOptions): Devicetree {
  const { file, files, includeDirs, defines = [], symbols = false } = options;
  const budget = new Budget();
  budget.spend('bytes of source', text.length, { file });
  const includes = new Includes(budget, includeDirs, files);
  const parser = new Parser(new Scanner(preprocess(text, file, defines, includes), includes), includes);
  parser.parse();
  const { tree, reservations } = parser;
  tree.root.subtree().forEach(checkNames);
  tree.checkLabels();
  link(tree, budget, symbols);
  return { root: toTreeNode(tree.root), reservations, bootCpu: bootCpuOf(tree.root) };
}
