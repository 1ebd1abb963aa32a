import { counted } from '../../../framework/input/counted.ts';
import { formatPlace, InputError } from '../../../framework/input/input-error.ts';
import { withKernel } from '../../../framework/kernel/state.ts';
import { checkBindings } from '../../../framework/of/bindings/check-bindings.ts';
import type { Finding } from '../../../framework/of/check/finding.ts';
import { checkReferences } from '../../../framework/of/check/references.ts';
import { type DeviceNode, loadBaseTree, of_overlay_fdt_apply } from '../../../framework/of/index.ts';
import { liveTree } from '../../../framework/of/live/live-tree.ts';
import { EXIT } from '../../io/exit-code.ts';
import { printable } from '../../io/printable.ts';
import { tell, writeOut } from '../../io/streams.ts';
import { loadBindings } from './load-bindings.ts';
import { type ReadOptions, readDevicetreeFile } from './read-devicetree.ts';

export interface CheckRequest extends Omit<ReadOptions, 'symbols'> {
  readonly file: string;
  readonly overlays: readonly string[];
  readonly bindings: readonly string[];
  /** Warnings fail the check too. */
  readonly strict: boolean;
}

/** What dtc adds for overlays. Their properties have the names of real ones, and other values. */
const BOOKKEEPING = /^\/__(symbols|fixups|local_fixups)__(\/|$)/;

function loadNodes(request: CheckRequest, log: readonly string[]): DeviceNode[] {
  const options = { ...request, symbols: request.overlays.length > 0 };
  loadBaseTree(readDevicetreeFile(request.file, options));
  for (const file of request.overlays) {
    if (of_overlay_fdt_apply(readDevicetreeFile(file, options), { value: 0 }) !== 0) {
      throw new InputError(`cannot apply it: ${log.at(-1)?.replace('OF: overlay: ', '')}`, { file });
    }
  }
  return liveTree()
    .root.subtree()
    .filter(({ path }) => !BOOKKEEPING.test(path));
}

function inTreeOrder(findings: readonly Finding[], nodes: readonly DeviceNode[]): Finding[] {
  const rank = new Map(nodes.map((node, index) => [node, index]));
  const line = ({ place }: Finding): number => place?.line ?? 0;
  return findings.toSorted((a, b) => (rank.get(a.node) ?? 0) - (rank.get(b.node) ?? 0) || line(a) - line(b));
}

export function check(request: CheckRequest): number {
  const log: string[] = [];
  return withKernel({ onMessage: ({ text }) => log.push(text) }, () => {
    const nodes = loadNodes(request, log);
    const { bindings, find } = loadBindings(request.bindings);
    const { findings: breaches, checkedNodes, missingSchemas } = checkBindings(nodes, bindings, find);
    const findings = inTreeOrder([...checkReferences(nodes), ...breaches], nodes);
    const errors = findings.filter(({ severity }) => severity === 'error').length;

    const lines = findings.map(
      ({ place, severity, node, message }) => `${formatPlace(place ?? request)}: ${severity}: ${node}: ${message}`,
    );
    const verdict = `${counted(errors, 'error')}, ${counted(findings.length - errors, 'warning')}`;
    lines.push(`Checked ${counted(nodes.length, 'node')}, ${checkedNodes} against a binding: ${verdict}`);
    writeOut(lines.map((line) => `${printable(line)}\n`).join(''));
    if (missingSchemas.length > 0) {
      tell(`bindings refer to these schemas, which were not found and so allow anything: ${missingSchemas.join(', ')}`);
    }
    return (request.strict ? findings.length : errors) > 0 ? EXIT.failed : EXIT.ok;
  });
}
