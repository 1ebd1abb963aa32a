import { Ajv2019, type ValidateFunction } from 'ajv/dist/2019.js';
import { type Diagnostic, diagnostic } from '../check/diagnostic.ts';
import type { DeviceNode } from '../live/device-node.ts';
import { type Binding, type BindingFinder, isSchema, type SchemaPath } from './binding.ts';
import { DecodedNode } from './decode.ts';
import { keywordFault, toPattern } from './dialect.ts';
import { Translator } from './translate.ts';
import { type SchemaViolation, violationsOf } from './violations.ts';

/** Many bindings list these after their own string, and none owns them. */
const SHARED_COMPATIBLES = ['syscon', 'simple-mfd', 'simple-bus'];

/** The values of `keywords`, wherever they are in a schema. */
function collect(schema: unknown, keywords: readonly string[], seen = new Set<unknown>()): unknown[] {
  if (typeof schema !== 'object' || schema === null || seen.has(schema)) return [];
  seen.add(schema);
  return Object.entries(schema).flatMap(([key, value]) =>
    keywords.includes(key) ? value : key === 'not' ? [] : collect(value, keywords, seen),
  );
}

export interface BindingReport {
  readonly diagnostics: readonly Diagnostic[];
  /** How many nodes some binding applied to. */
  readonly checkedNodes: number;
  /** The schemas that those bindings refer to and that were not found. */
  readonly missingSchemas: readonly string[];
}

type Compiled = Pick<Translator, 'shapes' | 'missing'> & { readonly validate: ValidateFunction };

/** Holds any number of boards against some bindings, each of which it compiles once. */
export class BindingCheck {
  readonly #compiled = new Map<string, Compiled>();
  readonly #ajv = new Ajv2019({
    allErrors: true,
    verbose: true,
    strict: false,
    meta: false,
    validateSchema: false,
    ownProperties: true,
    // Bindings have Python's regular expressions, which escape more freely than Unicode mode allows.
    unicodeRegExp: false,
    code: { optimize: false },
  });

  constructor(
    readonly bindings: readonly Binding[],
    readonly find: BindingFinder,
  ) {}

  check(nodes: readonly DeviceNode[]): BindingReport {
    const byCompatible = new Map<string, DeviceNode[]>();
    for (const node of nodes) {
      for (const compatible of node.strings('compatible') ?? []) {
        if (!byCompatible.get(compatible)?.push(node)) byCompatible.set(compatible, [node]);
      }
    }
    const missing = new Set<string>();
    const checked = new Set<DeviceNode>();
    // By node and message: a child is checked by its parent's binding as well as by its own.
    const diagnostics = new Map<string, Diagnostic>();
    for (const binding of this.bindings) {
      const selected = this.#selected(binding, nodes, byCompatible);
      if (selected.length === 0) continue;
      for (const schema of this.#compile(binding, []).missing) missing.add(schema);
      if (binding.schema.select !== true) for (const node of selected) checked.add(node);
      for (const { node, property, message } of this.#violations(binding, selected)) {
        const key = `${node}: ${message}`;
        if (!diagnostics.has(key)) diagnostics.set(key, diagnostic(node, property, `${message} (${binding.name})`));
      }
    }
    return { diagnostics: [...diagnostics.values()], checkedNodes: checked.size, missingSchemas: [...missing].sort() };
  }

  /** The nodes that a binding is for: by its `select`, or else by its compatible strings, or else by its node name. */
  #selected(
    binding: Binding,
    nodes: readonly DeviceNode[],
    byCompatible: ReadonlyMap<string, readonly DeviceNode[]>,
  ): readonly DeviceNode[] {
    const { select, properties } = binding.schema;
    if (typeof select === 'boolean') return select ? nodes : [];
    if (select !== undefined) {
      const { validate, shapes } = this.#compile(binding, ['select']);
      return nodes.filter((node) => validate(new DecodedNode(node, shapes).instance));
    }
    if (!isSchema(properties)) {
      // It may be a part for others to refer to, but a misspelt `properties` must not pass for that.
      for (const [keyword, value] of Object.entries(binding.schema)) {
        const fault = keywordFault(keyword, value);
        if (fault) throw binding.error(fault, [keyword]);
      }
      return [];
    }
    if (properties.compatible !== undefined) {
      const named = collect(properties.compatible, ['const', 'enum']).map(String);
      const patterns = this.#patterns(binding, 'compatible');
      const matched =
        patterns.length > 0
          ? [...byCompatible.keys()].filter((name) => patterns.some((pattern) => pattern.test(name)))
          : [];
      const owned = [...named, ...matched].filter((name) => !SHARED_COMPATIBLES.includes(name));
      return [...new Set(owned.flatMap((name) => byCompatible.get(name) ?? []))];
    }
    const [names, patterns] = [collect(properties.$nodename, ['const', 'enum']), this.#patterns(binding, '$nodename')];
    if (names.length + patterns.length === 0) return [];
    return nodes.filter(
      ({ full_name }) => names.includes(full_name || '/') || patterns.some((pattern) => pattern.test(full_name)),
    );
  }

  #violations(binding: Binding, nodes: readonly DeviceNode[]): SchemaViolation[] {
    const { validate, shapes } = this.#compile(binding, []);
    return nodes.flatMap((node) => {
      const { instance, unreadable } = new DecodedNode(node, shapes);
      return validate(instance) ? [] : violationsOf(node, validate.errors ?? [], shapes, unreadable);
    });
  }

  #patterns(binding: Binding, property: string): RegExp[] {
    const { properties } = binding.schema;
    try {
      return collect(isSchema(properties) && properties[property], ['pattern']).map((pattern) =>
        toPattern(String(pattern)),
      );
    } catch {
      throw binding.error('"pattern" must be a regular expression', ['properties', property]);
    }
  }

  #compile(binding: Binding, path: SchemaPath): Compiled {
    const key = `${binding.file}#${path}`;
    const compiled = this.#compiled.get(key) ?? this.#compileAfresh(binding, path);
    this.#compiled.set(key, compiled);
    return compiled;
  }

  #compileAfresh(binding: Binding, path: SchemaPath): Compiled {
    const translator = new Translator(this.find);
    const schema = translator.node(binding, path) as object;
    try {
      return { validate: this.#ajv.compile(schema), shapes: translator.shapes, missing: translator.missing };
    } catch (error) {
      throw binding.error(`it is no valid schema: ${(error as Error).message}`, path);
    }
  }
}
