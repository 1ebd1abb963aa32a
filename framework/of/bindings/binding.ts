import { posix } from 'node:path';
import { type Document, isNode, Lexer, LineCounter, Parser, parseDocument } from 'yaml';
import { InputError, type Place } from '../../input/input-error.ts';

export type Schema = Record<string, unknown>;
/** The keys that lead from the top of a binding to one of its parts. */
export type SchemaPath = readonly (string | number)[];

export function isSchema(value: unknown): value is Schema {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Adds to a schema's `allOf`. */
export function alsoRequire(schema: Schema, ...more: unknown[]): void {
  if (more.length > 0) schema.allOf = [...((schema.allOf as unknown[] | undefined) ?? []), ...more];
}

const MAX_BINDING_BYTES = 1 << 20;

export const MAX_BINDING_DEPTH = 100;

/** The YAML library recurses, and would run out of stack. Its parser can be watched a token at a time. */
function checkNesting(text: string, file: string): void {
  const parser = new Parser();
  for (const token of new Lexer().lex(text)) {
    Array.from(parser.next(token));
    // Each level of a schema may take two of YAML, as `properties: { name: … }` does.
    if (parser.stack.length <= 2 * MAX_BINDING_DEPTH + 2) continue;
    const line = text.slice(0, parser.offset).split('\n').length;
    throw new InputError(`it is nested deeper than the limit of ${MAX_BINDING_DEPTH} levels for a binding`, {
      file,
      line,
    });
  }
}

/** A level needs a bracket, a mark on its line, or more indentation. Few of the kernel's bindings come near. */
function mayNestDeeply(text: string): boolean {
  return /^[ \t?:-]{100}/m.test(text) || (text.match(/[[{]/g)?.length ?? 0) > MAX_BINDING_DEPTH / 2;
}

function parse(text: string, file: string): { document: Document; placeAt: (offset: number) => Place } {
  const lineCounter = new LineCounter();
  // Checking that keys are unique takes quadratic time.
  const document = parseDocument(text, { lineCounter, prettyErrors: false, uniqueKeys: text.length < 1 << 16 });
  const [error] = document.errors;
  // The kernel's YAML reader takes a bare `-` in `[a, -]` as a string, and one of its bindings relies on that.
  const quoted = error?.code === 'BLOCK_IN_FLOW' ? text.replace(/(?<=[[,] ?)-(?= ?[\],])/g, "'-'") : text;
  if (quoted !== text) return parse(quoted, file);
  return { document, placeAt: (offset) => ({ file, line: lineCounter.linePos(offset).line }) };
}

/** One YAML file in dt-schema's dialect of json-schema. */
export class Binding {
  readonly schema: Schema;
  /** The path in its `$id`, by which other bindings refer to it. */
  readonly id: string;
  readonly #text: string;

  constructor(
    text: string,
    readonly file: string,
  ) {
    this.#text = text;
    if (text.length > MAX_BINDING_BYTES)
      throw new InputError('it is larger than the limit of 1 MiB for a binding', { file });
    if (mayNestDeeply(text)) checkNesting(text, file);
    const { document, placeAt } = parse(text, file);
    const [error] = document.errors;
    if (error) throw new InputError(`bad YAML: ${error.message.split('\n')[0]}`, placeAt(error.pos[0]));
    let schema: unknown;
    try {
      schema = document.toJS();
    } catch (cause) {
      throw new InputError(`bad YAML: ${(cause as Error).message}`, { file });
    }
    if (!isSchema(schema))
      throw new InputError('a binding must be a YAML mapping, with "properties" in it', { file, line: 1 });
    this.schema = schema;
    this.id = typeof schema.$id === 'string' ? schema.$id.replace(/^\w+:\/\/[^/]*|#$/g, '') : file;
  }

  get name(): string {
    return posix.basename(this.file);
  }

  /** Parses the text again, so that thousands of bindings need not keep their syntax trees for the sake of one error. */
  error(reason: string, path: SchemaPath): InputError {
    const { document, placeAt } = parse(this.#text, this.file);
    const part = document.getIn(path, true);
    return new InputError(reason, placeAt((isNode(part) && part.range?.[0]) || 0));
  }
}

/** Finds the binding that a `$ref` in `from` names: `reference` is the part before any `#`. */
export type BindingFinder = (reference: string, from: Binding) => Binding | undefined;
