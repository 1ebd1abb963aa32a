/** Finds the example for a `compatible` in the tree's bindings. */

import { existsSync, readdirSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { InputError } from '../../../../framework/input/input-error.ts';
import { DeviceNode } from '../../../../framework/of/live/device-node.ts';
import { compileText } from '../../tree/board-file.ts';
import { compatiblesOf } from '../../tree/nodes.ts';
import type { TreeView } from '../../tree/tree-view.ts';

export interface Example {
  readonly file: string;
  /** Compiled as an overlay, so the root's `__fixups__` has the labels that it leaves undefined. */
  readonly node: DeviceNode;
}

const BINDINGS = 'Documentation/devicetree/bindings';
const MOST_BAD_LINES = 12;

const mentions = (text: string, compatible: string): boolean =>
  text.includes(compatible) && text.split(/[\s"'[\]]+/).some((word) => word.replace(/[,;:]$/, '') === compatible);

/** Most are in the first group, which is small. */
function* bindingGroups(driver: string, { tree, changes }: TreeView): Generator<string[]> {
  const below = (folder: string, recursive = true): string[] => {
    const path = isAbsolute(folder) ? folder : join(tree, folder);
    const names = existsSync(path) ? readdirSync(path, { recursive, encoding: 'utf8' }) : [];
    return names.sort().map((name) => `${folder}/${name}`);
  };
  const beside = isAbsolute(driver) ? below(dirname(driver), false).filter((path) => path.endsWith('.yaml')) : [];
  yield [...beside, ...[...changes.keys()].filter((path) => path.startsWith(BINDINGS)), ...below(`${BINDINGS}/clock`)];
  yield below(BINDINGS);
}

/** Each outermost `name { … };`, after the `#include` and `#define` lines that come before it. */
export function examplesIn(binding: string): string[] {
  const start = binding.search(/^\s*examples?\b/im);
  const blocks = binding.slice(Math.max(0, start)).split(/^\s*- \|.*$/m);
  return blocks.flatMap((block) => {
    const lines = block.split('\n');
    const directives = lines.filter((line) => /^\s*#\s*(include|define)\b/.test(line));
    const nodes: string[] = [];
    let depth = 0;
    for (const line of lines.filter((one) => !directives.includes(one))) {
      if (depth > 0 || /^\s*(\w+:\s*)?[&/\w,.@+-]+\s*\{/.test(line)) {
        nodes.push(depth > 0 ? line : line.replace(/^\s*&/, '').replace(/^\s*\/\s*\{/, 'board {'));
        depth += line.split('{').length - line.split('}').length;
      }
    }
    return nodes.length > 0 ? [[...directives, '/dts-v1/;', '/plugin/;', '/ {', ...nodes, '};'].join('\n')] : [];
  });
}

/** An older binding's example has never been compiled, and may have `...` or a macro that nothing defines. */
async function compileLeniently(example: string, file: string, view: TreeView): Promise<DeviceNode | undefined> {
  const lines = example.split('\n').filter((line) => !/^\s*(\[?\.\.\.\]?;?|interrupts\b.*;)\s*$/.test(line));
  for (let left = MOST_BAD_LINES; left > 0; left--) {
    try {
      return DeviceNode.unflatten((await compileText(lines.join('\n'), file, view)).root);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const at = (error.place?.line ?? 0) - 1;
      if (error.place?.file !== file || !/^[^{}]+$/.test(lines[at] ?? '')) return undefined;
      lines[at] = '';
    }
  }
  return undefined;
}

/** One that has the compatible itself, or else one for another chip of the same binding. */
export async function findExample(compatible: string, driver: string, view: TreeView): Promise<Example | undefined> {
  for (const group of bindingGroups(driver, view)) {
    const files = [...new Set(group)].filter(
      (path) => /\.(yaml|txt)$/.test(path) && mentions(view.text(path), compatible),
    );
    let relative: Example | undefined;
    for (const file of files) {
      const text = view.text(file);
      const nodes: DeviceNode[] = [];
      for (const example of examplesIn(text))
        nodes.push(...((await compileLeniently(example, file, view))?.subtree() ?? []));
      const own = nodes.find((node) => compatiblesOf(node).includes(compatible));
      if (own) return { file, node: own };
      const described = text.slice(0, Math.max(0, text.search(/^\s*examples?\b/im)));
      const likeness = (node: DeviceNode): number => {
        const other = compatiblesOf(node)[0] ?? '';
        const shared = (a: string[], b: string[]): number => a.filter((word) => b.includes(word)).length;
        return mentions(described, other) ? shared(other.split(/[,-]/), compatible.split(/[,-]/)) : 0;
      };
      const [nearest] = nodes.filter((node) => likeness(node) > 0).sort((a, b) => likeness(b) - likeness(a));
      if (nearest && mentions(described, compatible)) relative ??= { file, node: nearest };
    }
    if (files.length > 0) return relative;
  }
  return undefined;
}
