import { counted } from '../../../framework/input/counted.ts';
import { formatPlace, InputError } from '../../../framework/input/input-error.ts';
import type { BindingCheck } from '../../../framework/of/bindings/check-bindings.ts';
import type { Diagnostic } from '../../../framework/of/check/diagnostic.ts';
import { checkReferences } from '../../../framework/of/check/references.ts';
import type { DeviceNode } from '../../../framework/of/index.ts';
import { isOverlay } from '../../../framework/of/tree.ts';
import { EXIT } from '../../io/exit-code.ts';
import { printable } from '../../io/printable.ts';
import { tell, writeOut } from '../../io/streams.ts';
import { loadBindings } from './load-bindings.ts';
import { devicetreesIn, type NamedTree, type ReadOptions } from './read-devicetree.ts';
import { withLiveTree } from './with-live-tree.ts';

export interface CheckRequest extends Omit<ReadOptions, 'symbols'> {
  readonly files: readonly string[];
  /** They are applied to each of the files. */
  readonly overlays: readonly string[];
  readonly bindings: readonly string[];
  /** Warnings fail the check too. */
  readonly strict: boolean;
}

/** What dtc adds for overlays. Their properties have the names of real ones, and other values. */
const BOOKKEEPING = /^\/__(symbols|fixups|local_fixups)__(\/|$)/;

const verdict = (errors: number, warnings: number): string =>
  `${counted(errors, 'error')}, ${counted(warnings, 'warning')}`;
const say = (lines: readonly string[]): void => writeOut(lines.map((line) => `${printable(line)}\n`).join(''));

function inTreeOrder(diagnostics: readonly Diagnostic[], nodes: readonly DeviceNode[]): Diagnostic[] {
  const rank = new Map(nodes.map((node, index) => [node, index]));
  const line = ({ place }: Diagnostic): number => place?.line ?? 0;
  return diagnostics.toSorted((a, b) => (rank.get(a.node) ?? 0) - (rank.get(b.node) ?? 0) || line(a) - line(b));
}

class Check {
  readonly totals = { trees: 0, errors: 0, warnings: 0, unread: 0 };
  readonly missingSchemas = new Set<string>();
  readonly #request: CheckRequest;
  readonly #options: ReadOptions;
  readonly #bindings: BindingCheck;

  constructor(request: CheckRequest) {
    this.#request = request;
    this.#options = { ...request, symbols: request.overlays.length > 0 };
    this.#bindings = loadBindings(request.bindings);
  }

  file(file: string): void {
    this.#goingOn(() => {
      const trees = devicetreesIn(file, this.#options);
      const isOneOfMany = trees.length > 1 || this.#request.files.length > 1;
      for (const tree of trees) this.#goingOn(() => this.#tree(tree, isOneOfMany));
    });
  }

  /** One board that cannot be read must not keep the others from their check. */
  #goingOn(work: () => void): void {
    try {
      work();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      tell(error.message);
      this.totals.unread++;
    }
  }

  #tree({ name, read }: NamedTree, isOneOfMany: boolean): void {
    const tree = read();
    withLiveTree(tree, this.#request.overlays, this.#options, (root) => {
      const nodes = root.subtree().filter(({ path }) => !BOOKKEEPING.test(path));
      const { diagnostics: breaches, checkedNodes, missingSchemas } = this.#bindings.check(nodes);
      const diagnostics = inTreeOrder([...checkReferences(nodes), ...breaches], nodes);
      const errors = diagnostics.filter(({ severity }) => severity === 'error').length;
      const warnings = diagnostics.length - errors;
      say([
        ...diagnostics.map(
          ({ place = { file: name }, severity, node, message }) =>
            `${formatPlace(place)}: ${severity}: ${node}: ${message}`,
        ),
        `${isOneOfMany ? `${name}: ` : ''}Checked ${counted(nodes.length, 'node')}, ${checkedNodes} against a binding: ${verdict(errors, warnings)}`,
      ]);
      for (const schema of missingSchemas) this.missingSchemas.add(schema);
      this.totals.trees++;
      this.totals.errors += errors;
      this.totals.warnings += warnings;
    });
    if (isOverlay(tree)) {
      tell(
        `${name}: it is an overlay; to check what it takes from its base devicetree, run: kunit dt check BASE --overlay ${name}`,
      );
    }
  }
}

export function check(request: CheckRequest): number {
  const run = new Check(request);
  for (const file of request.files) run.file(file);
  const { trees, errors, warnings, unread } = run.totals;
  if (trees + unread > 1) {
    say([
      `Checked ${counted(trees, 'devicetree')}: ${verdict(errors, warnings)}${unread > 0 ? `; ${unread} could not be read` : ''}`,
    ]);
  }
  if (run.missingSchemas.size > 0) {
    const schemas = [...run.missingSchemas].sort().join(', ');
    tell(`bindings refer to these schemas, which were not found and so allow anything: ${schemas}`);
  }
  if (unread > 0) return EXIT.trouble;
  return errors > 0 || (request.strict && warnings > 0) ? EXIT.failed : EXIT.ok;
}
