import type { Attributes, EngineInfo, Outcome, RunEvent } from '../../../kunit/events.ts';
import { isBad, Tally } from '../../../kunit/ktap/tally.ts';
import { Origins } from './origins.ts';

export interface ResultNode extends Outcome {
  /** Absent for a plain test. */
  readonly children?: readonly ResultNode[];
  /** True for a plain test, and for a group whose verdict no test beneath it accounts for. */
  readonly isCounted: boolean;
  /** What ran it. Only the top level says. */
  readonly engine?: EngineInfo;
}

interface OpenGroup {
  readonly children: ResultNode[];
  readonly attributes?: Attributes;
}

function toNode(outcome: Outcome, isCounted: boolean, group?: OpenGroup): ResultNode {
  const { name, status, reason, notices, location, durationMs } = outcome;
  const attributes = group?.attributes ? { ...group.attributes, ...outcome.attributes } : outcome.attributes;
  const log = isBad(status) ? outcome.log : [];
  return { name, status, reason, log, notices, location, durationMs, attributes, children: group?.children, isCounted };
}

/** A whole run in memory, for the reports that cannot be written as it goes. It keeps only failures' output. */
export class ResultTree {
  readonly suites: ResultNode[] = [];
  readonly errors: string[] = [];
  readonly origins = new Origins();
  readonly #open: OpenGroup[] = [];
  readonly #tally = new Tally();

  accept(event: RunEvent): void {
    this.origins.accept(event);
    switch (event.type) {
      case 'group-start':
        this.#tally.open();
        this.#open.push({ children: [], attributes: event.attributes });
        break;
      case 'group-end':
        this.#add(toNode(event, this.#tally.close(event).countsItself, this.#open.pop()));
        break;
      case 'result':
        this.#tally.add(event);
        this.#add(toNode(event, true));
        break;
      case 'error':
        this.errors.push(event.message);
    }
  }

  #add(node: ResultNode): void {
    const parent = this.#open.at(-1);
    if (parent) parent.children.push(node);
    else this.suites.push({ ...node, engine: this.origins.current });
  }
}

/** Visits every node after its children, with the names of the groups around it. */
export function visit(
  nodes: readonly ResultNode[],
  see: (node: ResultNode, groups: readonly string[]) => void,
  groups: readonly string[] = [],
): void {
  for (const node of nodes) {
    if (node.children) visit(node.children, see, [...groups, node.name]);
    see(node, groups);
  }
}
