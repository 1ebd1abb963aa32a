/** Picks, from all the C that cases can call on, what some given cases do call on. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../../io/package-root.ts';
import { bareCode, includesOf, readDefinitions } from './c-definitions.ts';

export interface Support {
  readonly includes: readonly string[];
  /** Definitions, to be printed in this order with blank lines between. */
  readonly blocks: readonly string[];
}

/** The values of the macros that the C leaves to the exporter. */
export type Sizes = Readonly<Record<'MOST_PARENTS' | 'EVENT_BYTES', number>>;

/** One of the files in c/. */
const readSupport = (name: string): string =>
  readFileSync(join(packageRoot(), 'tools/scenario/export/c', name), 'utf8');

let sources: readonly string[] | undefined;
let names: ReadonlySet<string> | undefined;

function supportSources(): readonly string[] {
  sources ??= includesOf(readSupport('support.h')).map(readSupport);
  return sources;
}

export function isSupportName(identifier: string): boolean {
  names ??= new Set(
    supportSources().flatMap((source) => readDefinitions(source, () => true).definitions.map(({ name }) => name)),
  );
  return names.has(identifier);
}

/** What some code mentions. */
class Mentions {
  readonly identifiers = new Set<string>();
  readonly members = new Set<string>();

  /** Cases fill in our structures with `.`, and the support code reaches into them with `->`. */
  add(code: string, memberSign: '.' | '->'): this {
    for (const [, sign, word = ''] of bareCode(code).matchAll(/(\.|->)?\b([A-Za-z_]\w*)/g)) {
      if (!sign) this.identifiers.add(word);
      else if (sign === memberSign) this.members.add(word);
    }
    return this;
  }
}

function withMembers(definition: string, members: ReadonlySet<string>): string {
  if (!/^struct \w+ \{$/m.test(definition)) return definition;
  return definition.replace(/^\t.*?(\w+)(?:\[\w+\]|\)\(.*)?;\n/gm, (line, name) => (members.has(name) ? line : ''));
}

/** Goes from the last definition to the first, so that all that could mention one has been seen before it. */
function pick(cases: Mentions, uses: ReadonlySet<string>) {
  const seen = new Mentions();
  for (const identifier of cases.identifiers) seen.identifiers.add(identifier);
  for (const member of cases.members) seen.members.add(member);
  const includes = new Set<string>();
  const picked = new Map<string, string>();
  for (const source of supportSources().toReversed()) {
    const file = readDefinitions(source, (name) => uses.has(name));
    for (const { name, text } of file.definitions.toReversed()) {
      if (!seen.identifiers.has(name)) continue;
      const block = withMembers(text, seen.members);
      picked.set(name, block);
      seen.add(block, '->');
      for (const header of file.includes) includes.add(header);
    }
  }
  return { includes, picked };
}

export function supportFor(caseCode: string, sizes: Sizes): Support {
  const cases = new Mentions().add(caseCode, '.');
  const uses = new Set([...cases.identifiers, ...cases.members]);
  // What is picked can open a condition, behind which more is mentioned.
  for (;;) {
    const { includes, picked } = pick(cases, uses);
    const known = uses.size;
    for (const name of picked.keys()) uses.add(name);
    if (uses.size > known) continue;
    const sized = (block: string) =>
      Object.entries(sizes).reduce((text, [name, size]) => text.replaceAll(name, `${size}`), block);
    return { includes: [...includes], blocks: [...picked.values()].reverse().map(sized) };
  }
}
