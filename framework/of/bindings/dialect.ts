/** The keywords of dt-schema, and the form that each must have. */
import { didYouMean } from '../../input/did-you-mean.ts';
import { isSchema } from './binding.ts';

type Role =
  /** Passed on as it is. */
  | 'kept'
  /** Speaks of one string or number. */
  | 'scalar'
  /** Holds schemas for the same thing, for its items, or for its properties. */
  | 'same'
  | 'items'
  | 'named'
  | 'patterned'
  | 'dependent'
  | 'others'
  | 'type'
  | 'ignored';

/** Bindings have Python's regular expressions, in which `{,2}` is a count. */
export function toPattern(source: string): RegExp {
  return new RegExp(source.replace(/\{,(?=\d+\})/g, '{0,'));
}

function isPattern(value: unknown): boolean {
  try {
    return typeof value === 'string' && Boolean(toPattern(value));
  } catch {
    return false;
  }
}

const isScalar = (value: unknown): boolean => typeof value === 'string' || typeof value === 'number';

const FORMS = {
  anything: () => true,
  'a count': (value: unknown) => Number.isInteger(value) && Number(value) >= 0,
  'a number': (value: unknown) => typeof value === 'number',
  'a string': (value: unknown) => typeof value === 'string',
  'a string or a number': isScalar,
  'a list of strings or numbers': (value: unknown) => Array.isArray(value) && value.length > 0 && value.every(isScalar),
  'a list of names': (value: unknown) => Array.isArray(value) && value.every((name) => typeof name === 'string'),
  'a list of schemas': (value: unknown) => Array.isArray(value) && value.length > 0,
  'a mapping': isSchema,
  'a regular expression': isPattern,
  'a mapping from regular expressions': (value: unknown) => isSchema(value) && Object.keys(value).every(isPattern),
};

const TABLE: readonly [keywords: string, Role, keyof typeof FORMS][] = [
  ['minItems maxItems minProperties maxProperties minContains maxContains', 'kept', 'a count'],
  ['required', 'kept', 'a list of names'],
  ['uniqueItems propertyNames', 'kept', 'anything'],
  ['const', 'scalar', 'a string or a number'],
  ['enum', 'scalar', 'a list of strings or numbers'],
  ['minimum maximum exclusiveMinimum exclusiveMaximum multipleOf', 'scalar', 'a number'],
  ['minLength maxLength', 'scalar', 'a count'],
  ['pattern', 'scalar', 'a regular expression'],
  ['allOf anyOf oneOf', 'same', 'a list of schemas'],
  ['not if then else', 'same', 'anything'],
  ['items additionalItems contains', 'items', 'anything'],
  ['properties', 'named', 'a mapping'],
  ['patternProperties', 'patterned', 'a mapping from regular expressions'],
  ['dependencies dependentRequired dependentSchemas', 'dependent', 'a mapping'],
  ['additionalProperties unevaluatedProperties', 'others', 'anything'],
  ['type', 'type', 'anything'],
  ['$ref', 'ignored', 'a string'],
  [
    '$id $schema $comment $defs definitions title description maintainers examples default deprecated select',
    'ignored',
    'anything',
  ],
];

export const KEYWORDS: Readonly<Record<string, { role: Role; form: keyof typeof FORMS }>> = Object.assign(
  Object.create(null),
  ...TABLE.flatMap(([keywords, role, form]) => keywords.split(' ').map((keyword) => ({ [keyword]: { role, form } }))),
);

/** A misspelt keyword would check nothing, in silence. */
export function keywordFault(keyword: string, value: unknown): string | undefined {
  const form = KEYWORDS[keyword]?.form;
  if (!form) return `"${keyword}" is no keyword of a binding${didYouMean(keyword, Object.keys(KEYWORDS))}`;
  return FORMS[form](value) ? undefined : `"${keyword}" must be ${form}`;
}
