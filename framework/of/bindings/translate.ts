/** Turns a binding into plain json-schema for ajv: one schema, with every `$ref` put in its place. */
import {
  alsoRequire,
  type Binding,
  type BindingFinder,
  isSchema,
  MAX_BINDING_DEPTH,
  type Schema,
  type SchemaPath,
} from './binding.ts';
import { KEYWORDS, keywordFault, toPattern } from './dialect.ts';
import { fixLength, type Site, wrapScalars } from './lists.ts';
import { completeNodeSchema } from './nodes.ts';
import { declareType, Shape, Shapes } from './shape.ts';

const MAX_SCHEMA_PARTS = 50_000;
/** Stands for a schema that is not to hand, which may allow any property. */
const UNKNOWN_SCHEMA = { additionalProperties: true };

const TYPES_FILE = /(^|\/)types\.yaml#/;

function isTypeReference(schema: unknown): boolean {
  return isSchema(schema) && TYPES_FILE.test(String(schema.$ref));
}

function within(site: Site, ...keys: SchemaPath): Site {
  return { ...site, path: [...site.path, ...keys] };
}

export class Translator {
  readonly shapes = new Shapes();
  /** What was referred to and not found. */
  readonly missing = new Set<string>();
  readonly #find: BindingFinder;
  readonly #open: unknown[] = [];
  #parts = 0;

  constructor(find: BindingFinder) {
    this.#find = find;
  }

  /** The part of `binding` at `path`, which describes a node. */
  node(binding: Binding, path: SchemaPath): unknown {
    return this.#translate(partAt(binding, path), { binding, path, shape: new Shape(), level: 0 });
  }

  #translate(schema: unknown, site: Site): unknown {
    if (typeof schema === 'boolean') return schema;
    if (!isSchema(schema)) {
      throw site.binding.error(`"${site.path.at(-1)}" must be a schema: a mapping, true or false`, site.path);
    }
    // A schema that contains itself is checked down to where it recurs.
    if (this.#open.includes(schema)) return UNKNOWN_SCHEMA;
    if (++this.#parts > MAX_SCHEMA_PARTS || this.#open.length > MAX_BINDING_DEPTH) {
      throw site.binding.error(
        `over the limit of ${MAX_SCHEMA_PARTS} parts, nested ${MAX_BINDING_DEPTH} deep, for a binding`,
        site.path,
      );
    }
    this.#open.push(schema);
    const out: Schema = {};
    const scalars: Schema = {};
    // First, because the type that it declares says how to read the other keywords.
    const also = typeof schema.$ref === 'string' ? [this.#follow(schema.$ref, within(site, '$ref'))] : [];
    for (const [keyword, value] of Object.entries(schema)) {
      const fault = keywordFault(keyword, value);
      if (fault) throw site.binding.error(fault, [...site.path, keyword]);
      if (KEYWORDS[keyword]?.role === 'scalar')
        scalars[keyword] = keyword === 'pattern' ? toPattern(String(value)).source : value;
      else Object.assign(out, this.#keyword(keyword, value, within(site, keyword)));
    }
    fixLength(schema, out, site);
    if (Object.keys(scalars).length > 0) also.push(wrapScalars(scalars, out, site));
    alsoRequire(out, ...also);
    completeNodeSchema(out, site.path);
    this.#open.pop();
    return out;
  }

  #keyword(keyword: string, value: unknown, site: Site): Schema {
    const each = (list: unknown[], at: Site): unknown[] =>
      list.map((item, index) => this.#translate(item, within(at, index)));
    const members = (shapeOf: (key: string) => Shape, rename = (key: string) => key): Schema =>
      Object.fromEntries(
        Object.entries(value as Schema).map(([key, member]) => [
          rename(key),
          Array.isArray(member) && keyword.startsWith('depend')
            ? member
            : this.#translate(member, { ...within(site, key), shape: shapeOf(key) }),
        ]),
      );
    switch (KEYWORDS[keyword]?.role) {
      case 'kept':
        if (keyword === 'required') for (const name of value as string[]) this.shapes.named(name);
        return { [keyword]: value };
      case 'same':
        // A choice of types, such as 32 or 64 bits, cannot be told apart once the bytes are read.
        if (keyword === 'oneOf' && (value as unknown[]).every(isTypeReference))
          return { anyOf: each(value as unknown[], site) };
        return { [keyword]: Array.isArray(value) ? each(value, site) : this.#translate(value, site) };
      case 'items': {
        const inner = { ...site, level: site.level + 1 };
        return { [keyword]: Array.isArray(value) ? each(value, inner) : this.#translate(value, inner) };
      }
      case 'named':
        return { [keyword]: members((name) => this.shapes.named(name)) };
      case 'patterned':
        return {
          [keyword]: members(
            (key) => this.shapes.patterned(toPattern(key)),
            (key) => toPattern(key).source,
          ),
        };
      case 'dependent':
        return { [keyword]: members(() => site.shape) };
      case 'others':
        // In dt-schema, `true` leaves the verdict on other properties to the binding that refers to this one.
        return value === true ? {} : { [keyword]: this.#translate(value, { ...site, shape: new Shape() }) };
      case 'type':
        return value === 'boolean' ? { type: 'array', maxItems: 0 } : value === 'object' ? { type: 'object' } : {};
      default:
        return {};
    }
  }

  #follow(reference: string, site: Site): unknown {
    const [file = '', pointer = ''] = reference.split(/#(.*)/);
    const path = pointer.split('/').filter(Boolean);
    if (TYPES_FILE.test(reference)) {
      const type = declareType(path.at(-1) ?? '', site.shape);
      if (!type) throw site.binding.error(`there is no type "${path.at(-1)}"`, site.path);
      return site.level === 0 ? type : true;
    }
    const binding = file === '' ? site.binding : this.#find(file, site.binding);
    if (!binding) {
      this.missing.add(file);
      return UNKNOWN_SCHEMA;
    }
    const target = partAt(binding, path);
    if (target === undefined) throw site.binding.error(`${binding.name} has nothing at ${pointer}`, site.path);
    return this.#translate(target, { ...site, binding, path });
  }
}

function partAt({ schema }: Binding, path: SchemaPath): unknown {
  return path.reduce<unknown>(
    (part, key) => (part && Object.hasOwn(part, key) ? (part as Schema)[key] : undefined),
    schema,
  );
}
