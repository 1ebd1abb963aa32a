/** Harms as results: one for each cause, and a passing one for each kind of harm that was not seen. */
import { resolve } from 'node:path';
import type { ResultEvent } from '../../../../kunit/events.ts';
import { type Harm, type HarmKind, LEAK_NOUNS } from './harms.ts';

const MOST_LINES = 6;

const ABSENCES: Record<HarmKind, string> = {
  crash: 'no crash',
  misuse: 'no use after free',
  warning: 'no warning',
  lock: 'no lock left held',
  clock: `no ${LEAK_NOUNS.clock} left`,
  provider: `no ${LEAK_NOUNS.provider} left`,
  mapping: `no ${LEAK_NOUNS.mapping} left`,
  count: `no ${LEAK_NOUNS.count} left`,
  clk: `no ${LEAK_NOUNS.clk} left`,
  memory: `no ${LEAK_NOUNS.memory} left`,
  node: `no ${LEAK_NOUNS.node} left`,
  pm_usage: `no ${LEAK_NOUNS.pm_usage} left`,
  pm_enable: `no ${LEAK_NOUNS.pm_enable} left`,
};

export const ALL_KINDS = Object.keys(ABSENCES) as HarmKind[];

export interface Occasion {
  /** Such as `the mapping at drivers/clk/x.c:12 in x_probe() fails`. */
  readonly what: string;
  readonly harms: readonly Harm[];
}

export interface Judging {
  readonly tree: string;
  /** For a harm that has no place of its own. */
  readonly driver: string;
  /** The kinds that were looked for, each with the reason if it could not be seen. */
  readonly kinds: ReadonlyMap<HarmKind, string | undefined>;
  /** The first line of a finding, from how many of the occasions led to it. */
  headline(count: number): string;
}

function some(lines: readonly string[], what: string): string[] {
  const more = lines.length - MOST_LINES;
  return more > 1 ? [...lines.slice(0, MOST_LINES), `and ${more} more ${what}`] : [...lines];
}

function findingOf(title: string, occasions: readonly Occasion[], { tree, driver, headline }: Judging): ResultEvent {
  const ofTitle = ({ harms }: Occasion): Harm[] => harms.filter((harm) => harm.title === title);
  const guilty = occasions.filter((occasion) => ofTitle(occasion).length > 0);
  const harms = guilty.flatMap(ofTitle);
  const { file = driver, line = 1 } = harms[0]?.place ?? {};
  // Of those from one place, the fullest tells most.
  const byPlace = new Map<string, Harm>();
  for (const harm of harms) {
    const place = harm.text[0]?.replace(/^.*? at (?=\S+:\d)/, '') ?? '';
    if (harm.text.length >= (byPlace.get(place)?.text.length ?? 0)) byPlace.set(place, harm);
  }
  const told = [...byPlace.values()].sort((a, b) => b.text.length - a.text.length);
  const whens = [...new Set(guilty.map(({ what }) => what))].filter(Boolean);
  const log = [
    `# ${title}: EXPECTATION FAILED at ${file}:${line}`,
    headline(guilty.length),
    ...some(
      told.map(({ text }, at) => (at === 0 ? text : text.slice(0, 1)).join('\n')),
      'places',
    ).flatMap((text) => text.split('\n')),
    ...some(
      whens.map((what) => `when ${what}`),
      'places that fail',
    ),
  ];
  const status = harms[0]?.kind === 'crash' ? 'crashed' : 'failed';
  return { type: 'result', name: title, status, log, location: { file: resolve(tree, file), line } };
}

export function resultsOf(occasions: readonly Occasion[], judging: Judging): ResultEvent[] {
  const all = occasions.flatMap(({ harms }) => harms);
  return ALL_KINDS.flatMap((kind): ResultEvent[] => {
    const titles = [...new Set(all.filter((harm) => harm.kind === kind).map(({ title }) => title))].sort();
    if (titles.length > 0 || !judging.kinds.has(kind))
      return titles.map((title) => findingOf(title, occasions, judging));
    const reason = judging.kinds.get(kind);
    return [
      {
        type: 'result',
        name: ABSENCES[kind],
        status: reason ? 'skipped' : 'passed',
        ...(reason && { reason }),
        log: [],
      },
    ];
  });
}
