import type { Attributes } from '../../../kunit/events.ts';
import { printable } from '../../io/printable.ts';
import type { ListedSuite } from './select.ts';

export type ListingKind = 'suites' | 'tests' | 'attributes';

function attributeLines(attributes: Attributes, prefix: string): string[] {
  return Object.entries(attributes).map(([name, value]) => `# ${prefix}${name}: ${value}`);
}

function suiteLines({ name, attributes, cases }: ListedSuite, kind: ListingKind): string[] {
  if (kind === 'suites') return [name];
  if (kind === 'tests') return cases.map((listed) => `${name}.${listed.name}`);
  return [
    name,
    ...attributeLines(attributes, ''),
    ...cases.flatMap((listed) => [`${name}.${listed.name}`, ...attributeLines(listed.attributes, `${listed.name}.`)]),
  ];
}

/** What kunit.py prints for `--list_suites`, `--list_tests` and `--list_tests_attr`. */
export function formatListing(suites: readonly ListedSuite[], kind: ListingKind): string {
  return suites
    .flatMap((suite) => suiteLines(suite, kind))
    .map((line) => `${printable(line)}\n`)
    .join('');
}
