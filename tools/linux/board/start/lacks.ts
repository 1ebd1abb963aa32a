/** Whether a driver's failure comes of something that the simulation lacks, and so is no fault of its own. */

import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { DeviceNode } from '../../../../framework/of/live/device-node.ts';
import { walkFolder } from '../../../io/walk-folder.ts';
import type { CompileFailure } from '../../build/compile.ts';
import { architecturesOf } from '../../tree/board-file.ts';
import { isHelper } from '../../tree/match-drivers.ts';
import { compatiblesOf } from '../../tree/nodes.ts';
import type { TreeView } from '../../tree/tree-view.ts';
import type { BoardKernel } from '../kernel/board-kernel.ts';

type Board = Pick<BoardKernel, 'view' | 'architecture'>;

const filesIn = new Map<string, string[]>();

/** Of the board's architecture, from the top of the tree. */
function filesOfArchitecture({ view: { tree }, architecture }: Board): string[] {
  const top = join(tree, 'arch', architecture);
  const known = filesIn.get(top);
  if (known) return known;
  const folders = existsSync(top) ? readdirSync(top, { withFileTypes: true }).filter((one) => one.isDirectory()) : [];
  const files = folders
    .flatMap(({ name }) => (name === 'boot' ? [] : walkFolder(join(top, name)).files))
    .flatMap((path) => (/\.[ch]$/.test(path) ? path.slice(tree.length + 1) : []));
  filesIn.set(top, files);
  return files;
}

const hasHeader = (header: string, { tree }: TreeView): boolean =>
  architecturesOf(tree).some((one) => existsSync(join(tree, 'arch', one, 'include', header)));

/** Undefined unless the first error is about what only another architecture has. */
export function lackInBuild({ complaint }: CompileFailure, board: Board): string | undefined {
  const [error = ''] = complaint.split('\n');
  const needs = (what: string): string => `it needs ${what}, which user-mode Linux lacks`;
  const [, header] = /((?:asm|mach|plat)\/[\w./-]+\.h)(?:: No such file|' file not found)/.exec(error) ?? [];
  if (header) return !header.startsWith('asm/') || hasHeader(header, board.view) ? needs(header) : undefined;
  const [inHeader] = /^arch\/(?!um\/)[^:]+/.exec(error) ?? [];
  if (inHeader) return `it includes ${inHeader}, which is not for user-mode Linux`;
  const [clashing] = /^include\/[^:]+(?=.*redefinition of)/.exec(error) ?? [];
  const [other] = /^include\/[^:]+(?=.*previous definition)/m.exec(complaint) ?? [];
  if (clashing && other && ![clashing, other].some((one) => board.view.changes.has(one)))
    return `${clashing} needs options of the chip's that are not set here`;
  if (/no such instruction|invalid instruction mnemonic/.test(error)) return needs('instructions of its own processor');
  if (!/implicit declaration|undeclared|unknown type name/.test(error)) return undefined;
  const [, name] = /['\u2018](\w+)['\u2019]/.exec(error) ?? [];
  const definition = new RegExp(`^(#\\s*define\\s+|\\w[^(\\n]*[ *])${name}\\b`, 'm');
  const headers = name ? filesOfArchitecture(board).filter((path) => /\/include\/.*\.h$/.test(path)) : [];
  const home = headers.find((path) => definition.test(board.view.text(path)));
  return home && needs(`${name} from ${home}`);
}

/** A function of these drivers, or of a file beside them, that arch/ calls and nothing here does. */
export function lackAtStart(drivers: readonly string[], kernel: BoardKernel): string | undefined {
  const called = new Set(kernel.objects.flatMap(({ needs }) => needs));
  const isOwn = (source: string): boolean =>
    drivers.some((file) => file === source || (dirname(file) === dirname(source) && /^drivers\/clk\/.*\//.test(file)));
  const uncalled = kernel.objects
    .filter(({ source }) => isOwn(source) && !isHelper(source))
    .flatMap(({ defines }) => defines.filter((name) => /init|setup/.test(name) && !called.has(name)));
  if (uncalled.length === 0) return undefined;
  const call = new RegExp(`^\\s+(?:\\w+ = )?(${uncalled.map((name) => name.replace(/\W/g, '.')).join('|')})\\(`, 'm');
  for (const path of filesOfArchitecture(kernel).filter((one) => one.endsWith('.c'))) {
    const [, name] = call.exec(kernel.view.text(path)) ?? [];
    if (name) return `on the board, ${path} first calls ${name}(), and nothing does here`;
  }
  return undefined;
}

const NEEDS_PARENT = /dev_get_(drvdata|regmap|platdata)\([^;]*parent/;

/** A node on PCI, or in a multi-function device, gets its registers from the driver of a node above it. */
export function lackOfRegisters(node: DeviceNode, cause: string, bound: readonly string[]): string | undefined {
  if (!cause.includes('invalid resource (null)')) return undefined;
  for (let above = node.parent; above?.parent; above = above.parent)
    if (!compatiblesOf(above).includes('simple-bus') && compatiblesOf(above).length > 0 && !bound.includes(above.path))
      return `its registers come from the driver of ${above.path}, which does not run here`;
  return undefined;
}

/** What a real board has for this node, from a driver or a boot loader that does not run here. `bound` are the nodes whose drivers do. */
export function lackAround(
  node: DeviceNode,
  drivers: readonly string[],
  bound: readonly string[],
  view: TreeView,
): string | undefined {
  if (compatiblesOf(node).includes('fixed-clock') && !node.properties.has('clock-frequency'))
    return 'its rate is left to the boot loader';
  const above = node.parent?.parent ? node.parent.path : undefined;
  const isOrphaned = above && !bound.includes(above) && drivers.some((file) => NEEDS_PARENT.test(view.text(file)));
  return isOrphaned ? `it needs the driver of ${above}, which does not run here` : undefined;
}
