import { didYouMean } from '../../../framework/input/did-you-mean.ts';
import { DEVICE, NODE, SPECIFIERS } from './devicetree-keys.ts';
import type { Form } from './forms.ts';
import { Misread, quote } from './line.ts';
import type { Parameter } from './parameters.ts';
import type { Specifier } from './syntax.ts';

/** The names of one kind of thing. */
class Names extends Set<string> {
  readonly #kind: string;

  constructor(kind: string) {
    super();
    this.#kind = kind;
  }

  check(name: string): void {
    if (!this.has(name)) throw new Misread(`unknown ${this.#kind} ${quote(name)}${didYouMean(name, this)}`, name);
  }

  checkNew(name: string): void {
    if (this.has(name)) throw new Misread(`there is a ${this.#kind} ${quote(name)} already`);
  }
}

/** The nodes, devices and clkdev entries that a case has at the line being read. Each kind has names of its own. */
export class WiringScope {
  readonly #nodes = new Names('node');
  readonly #devices = new Names('device');
  readonly #lookups = new Names('lookup');

  checkArgument(parameter: Parameter, name: string): void {
    if (parameter === 'NODE') this.#nodes.check(name);
    if (parameter === 'DEVICE') this.#devices.check(name);
    if (parameter === 'LOOKUP') this.#lookups.check(name);
    if (parameter === 'NEW_DEVICE') this.#devices.checkNew(name);
    if (parameter === 'NEW_LOOKUP') this.#lookups.checkNew(name);
  }

  /** `node` is the one that the line describes, if it does. Its properties may refer to itself. */
  checkKey(key: string, form: Form<unknown>, value: unknown, node: string | undefined): void {
    if (node !== undefined && this.#nodes.has(node) && (key === 'parent' || key === 'cells')) {
      throw new Misread(`only the first line for the node ${quote(node)} can give its ${key}`);
    }
    if (form === NODE) this.#nodes.check(String(value));
    if (form === DEVICE) this.#devices.check(String(value));
    if (form !== SPECIFIERS) return;
    for (const specifier of value as readonly Specifier[]) {
      if (specifier.node !== undefined && specifier.node !== node) this.#nodes.check(specifier.node);
    }
  }

  /** Notes what a step's first argument makes or ends. */
  follow(parameter: Parameter | undefined, name: string): void {
    if (parameter === 'NEW_NODE') this.#nodes.add(name);
    if (parameter === 'NEW_DEVICE') this.#devices.add(name);
    if (parameter === 'NEW_LOOKUP') this.#lookups.add(name);
    if (parameter === 'LOOKUP') this.#lookups.delete(name);
  }
}
