/** Puts ajv's errors into a devicetree's words. */
import type { ErrorObject } from 'ajv';
import { counted } from '../../input/counted.ts';
import { didYouMean } from '../../input/did-you-mean.ts';
import { disabledBy, isOverlayContent } from '../check/diagnostic.ts';
import type { DeviceNode } from '../live/device-node.ts';
import { CELL_BYTES } from '../values.ts';
import type { Shapes } from './shape.ts';

export interface SchemaViolation {
  readonly node: DeviceNode;
  /** The property at fault, if the node has it. */
  readonly property: string;
  readonly message: string;
}

const LONGEST_LIST_SHOWN = 8;

function show(value: unknown): string {
  if (!Array.isArray(value)) return JSON.stringify(value);
  const items = [...value.slice(0, LONGEST_LIST_SHOWN).map(show), ...(value.length > LONGEST_LIST_SHOWN ? ['…'] : [])];
  return items.join(', ');
}

/** The node that an error is about, the property, and the indexes into that. */
function locate(
  top: DeviceNode,
  { instancePath }: ErrorObject,
): { node: DeviceNode; property: string; indexes: string[] } {
  const steps = instancePath
    .split('/')
    .slice(1)
    .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
  let node = top;
  for (const [index, step] of steps.entries()) {
    const child = node.properties.has(step) ? undefined : node.child(step);
    if (!child) return { node, property: step, indexes: steps.slice(index + 1) };
    node = child;
  }
  return { node, property: '', indexes: [] };
}

function lengthProblem({ keyword, params, data, parentSchema }: ErrorObject, noun: string): string {
  if (params.limit === 0) return 'must have no value';
  const bound =
    parentSchema?.minItems === parentSchema?.maxItems ? '' : keyword === 'minItems' ? 'at least ' : 'at most ';
  return `has ${counted((data as unknown[]).length, noun)}, but must have ${bound}${params.limit}`;
}

const TYPE_WORDS: Readonly<Record<string, string>> = {
  string: 'a string',
  object: 'a node',
  array: 'numbers',
  number: 'a number',
};

function problemOf(error: ErrorObject, depth: number): string {
  const { keyword, params, data } = error;
  switch (keyword) {
    case 'minItems':
    case 'maxItems':
      return lengthProblem(error, depth === 0 ? 'entry' : 'cell');
    case 'const':
      return `is ${show(data)}, but must be ${show(params.allowedValue)}`;
    case 'enum':
      return `is ${show(data)}, but must be one of ${show(params.allowedValues)}`;
    case 'type':
      return depth === 0 && params.type === 'array' ? 'must be a property' : `must be ${TYPE_WORDS[params.type]}`;
    case 'false schema':
      return 'is not allowed here';
    case 'not':
      return 'has a form that is ruled out';
    case 'contains':
      return 'lacks an entry that it must have';
    case 'oneOf':
      return 'fits more than one of the forms allowed, which exclude each other';
    default:
      return typeof data === 'object' ? `${error.message}` : `is ${show(data)}, but ${error.message}`;
  }
}

function describe(top: DeviceNode, error: ErrorObject, shapes: Shapes): SchemaViolation {
  const { node, property, indexes } = locate(top, error);
  const { missingProperty, property: dependent } = error.params;
  if (missingProperty) {
    return {
      node,
      property: dependent ?? '',
      message: `${missingProperty} is required${dependent ? ` with ${dependent}` : ''}`,
    };
  }
  // Where only child nodes may be added, any other property is simply unknown.
  const isStray = error.params.type === 'object' && /\/additionalProperties\/type$/.test(error.schemaPath);
  const extra: string | undefined = isStray ? property : error.params.additionalProperty;
  if (extra !== undefined) {
    const child = node.child(extra);
    if (child) return { node: child, property: '', message: 'this node is not allowed here' };
    const unused = [...shapes.names].filter((name) => name !== extra && !node.properties.has(name));
    return { node, property: extra, message: `${extra} is not allowed${didYouMean(extra, unused)}` };
  }
  const isOneCell = typeof error.data === 'number' && node.properties.get(property)?.value.length === CELL_BYTES;
  const isLone = isOneCell || property === '$nodename';
  const position = isLone
    ? ''
    : indexes
        .filter((index, level) => level === 0 || index !== '0')
        .map((index) => `[${index}]`)
        .join('');
  const subject = property === '$nodename' ? "the node's name" : property || 'this node';
  return { node, property, message: `${subject}${position} ${problemOf(error, indexes.length)}` };
}

/** Of the forms that a failed `oneOf` or `anyOf` allows, keeps the errors of only the one that came nearest. */
function nearestForms(errors: readonly ErrorObject[]): ErrorObject[] {
  const kept: ErrorObject[] = [];
  for (const error of errors) {
    if (error.keyword !== 'oneOf' && error.keyword !== 'anyOf') {
      if (error.keyword !== 'if') kept.push(error);
      continue;
    }
    const prefix = `${error.schemaPath}/`;
    const isInner = (inner: ErrorObject): boolean =>
      inner.schemaPath.startsWith(prefix) && `${inner.instancePath}/`.startsWith(`${error.instancePath}/`);
    const forms: ErrorObject[][] = [];
    for (const inner of kept.splice(kept.findLastIndex((earlier) => !isInner(earlier)) + 1)) {
      const form = Number.parseInt(inner.schemaPath.slice(prefix.length), 10);
      forms[form] ??= [];
      forms[form].push(inner);
    }
    // A wrong first entry says that another form was meant, more surely than a wrong length does.
    const distance = (form: ErrorObject[]): number =>
      form.length + 2 * form.filter(({ instancePath }) => instancePath === `${error.instancePath}/0`).length;
    const [nearest = [error]] = error.params.passingSchemas
      ? []
      : forms.filter(Boolean).sort((a, b) => distance(a) - distance(b));
    for (const inner of nearest) kept.push(inner);
  }
  return kept;
}

export function violationsOf(
  top: DeviceNode,
  errors: readonly ErrorObject[],
  shapes: Shapes,
  unreadable: ReadonlySet<unknown>,
): SchemaViolation[] {
  // ajv also lists each entry that failed to be the one that `contains` looks for.
  const nearest = nearestForms(errors.filter(({ schemaPath }) => !/\/contains\/./.test(schemaPath)));
  return nearest
    .filter((error) => {
      const { node } = locate(top, error);
      // A board completes the nodes that it enables, and an overlay only adds to its target.
      if (error.params.missingProperty) return !disabledBy(node) && !isOverlayContent(node);
      return !unreadable.has(error.data);
    })
    .map((error) => describe(top, error, shapes));
}
