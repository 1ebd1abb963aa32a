/** Each number that a provider's binding has for a clock gives one. */
import { dirname } from 'node:path';
import { answerOr } from '../../agent/outcome.ts';
import type { Provided } from '../../board/providers.ts';
import { type Define, isNameFor, mayNameClock, runsOfDefines } from '../../tree/binding-header.ts';
import { tokenize } from '../../tree/c-text/tokens.ts';
import { mergeAlike } from './judge-board.ts';
import { failed, PASSED, skipped, type Verdict } from './law.ts';
import type { Provider } from './provider.ts';
import type { ProviderLaw } from './provider-law.ts';

export interface BindingNumber extends Define {
  readonly header: string;
  readonly cells: readonly number[];
}

/** Its driver's files: those of that folder which are built for the board, and the headers of theirs beside them. */
function textsOf({ board: { kernel }, drivers }: Provider): string[] {
  const folders = drivers.map((file) => dirname(file));
  const isOthers = (source: string): boolean =>
    kernel.candidates.some((other) => other.drivers.some(({ file }) => file === source));
  const sources = kernel.objects
    .map(({ source }) => source)
    .filter(
      (source) =>
        drivers.includes(source) ||
        (folders.includes(dirname(source)) && dirname(source) !== 'drivers/clk' && !isOthers(source)),
    );
  const beside = (source: string): string[] =>
    [...kernel.view.text(source).matchAll(/^#include "(.*)"/gm)].map(([, name]) => `${dirname(source)}/${name}`);
  return [...new Set([...sources, ...sources.flatMap(beside)])].map((file) => kernel.view.text(file));
}

function headersOf(provider: Provider): string[] {
  const included = textsOf(provider).flatMap((text) => [...text.matchAll(/^#include <(dt-bindings\/.*)>/gm)]);
  return [...new Set(included.map(([, name]) => `include/${name}`))].filter((file) => !/\/(reset|power)\//.test(file));
}

/** A run is this provider's if most of its numbers that give a clock are named after that clock. */
function numbersIn(header: string, text: string, provided: readonly Provided[]) {
  const kinds = [...new Set(provided.map(({ cells }) => `${cells.slice(0, -1)}`))];
  const numbers: BindingNumber[] = [];
  let matches = 0;
  for (const run of runsOfDefines(text))
    for (const kind of kinds) {
      const given = provided.filter(({ cells }) => `${cells.slice(0, -1)}` === kind);
      const clocks = new Map(given.map(({ cells, clock }) => [cells.at(-1), clock]));
      const known = run.filter(({ value }) => clocks.has(value));
      const named = known.filter((define) => isNameFor(define, clocks.get(define.value) ?? ''));
      if (named.length < 2 || named.length * 2 <= known.length) continue;
      matches += named.length;
      const first = given[0]?.cells.slice(0, -1) ?? [];
      numbers.push(...run.filter(mayNameClock).map((one) => ({ ...one, header, cells: [...first, one.value] })));
    }
  return { numbers, matches };
}

/** Of the header that fits best, since a driver for several chips includes one for each. */
export async function bindingNumbers(provider: Provider): Promise<BindingNumber[]> {
  const { board, path } = provider;
  const provided = (await board.provided()).filter(({ node }) => node === path);
  const all = headersOf(provider).map((header) => numbersIn(header, board.kernel.view.text(header), provided));
  return all.sort((a, b) => b.matches - a.matches)[0]?.numbers ?? [];
}

const namesInCode = (provider: Provider): Set<string> =>
  new Set(textsOf(provider).flatMap((text) => tokenize(text).map((token) => token.text)));

/** As a driver does that turns a gate on for good, and gives consumers a NULL clock for it. */
export const isLeftOutOnPurpose = ({ name }: Define, provider: Provider): boolean =>
  textsOf(provider).some((text) => new RegExp(`\\b${name}\\b`).test(text)) && !namesInCode(provider).has(name);

async function judgeNumbers(provider: Provider): Promise<Map<string, Verdict>> {
  const { board, path } = provider;
  const numbers = await bindingNumbers(provider);
  const outcomes = await board.agent.tryEach(numbers.map(({ cells }) => ['provided', path, 1, ...cells] as const));
  const missing = numbers.filter((_, at) => !outcomes[at] || answerOr(outcomes[at], []).length === 0);
  const words = new Set(missing.length > 0 ? textsOf(provider).join().split(/\W+/) : []);

  function judge(number: BindingNumber): Verdict {
    const { name, header, line, cells } = number;
    if (!missing.includes(number)) return PASSED;
    if (words.has(name)) return skipped('its driver names it, but does not register it on this chip');
    const text = `${name} is <${cells.join(' ')}>, for which ${path} gives no clock`;
    return { ...failed([text], []), place: { file: header, line }, signature: 'no clock' };
  }

  const verdicts = mergeAlike(new Map(numbers.map((one) => [{ name: one.name, node: path }, judge(one)])), 'number');
  if (verdicts.size === 0) return new Map([['header', skipped('no header names the clocks as its driver does')]]);
  return new Map([...verdicts].map(([{ name }, verdict]) => [name, verdict]));
}

export const BINDING_NUMBERS_GIVE_CLOCKS: ProviderLaw = {
  name: 'binding_numbers_give_clocks',
  subjects: (provider) => (headersOf(provider).length > 0 ? () => judgeNumbers(provider) : undefined),
};
