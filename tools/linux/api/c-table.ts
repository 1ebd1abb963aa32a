/**
 * The C that stands behind the API: a line for each call that a test can make, and for each size, offset or address
 * that it needs. The tree's own compiler and headers give them their meaning. A line that does not compile is
 * something that the tree lacks.
 */

const calls = new Set<string>();
const constants = new Set<string>();
let numbers: ReadonlyMap<string, number> | undefined;

function declare(entries: Set<string>, text: string): string {
  if (numbers) throw new Error(`${text} is declared after the table was made`);
  entries.add(text);
  return text;
}

/** `body` is C statements, in which `P(n)` is an argument as a pointer and `N(n)` one as a number. */
export const declareCall = (body: string): string => declare(calls, body);

export const declareConstant = (expression: string): string => declare(constants, expression);

/** Its place among the calls, or among the constants. They are sorted, as each thread declares them in its own order. */
export function numberOf(entry: string): number {
  numbers ??= new Map([calls, constants].flatMap((entries) => [...entries].sort().map((text, at) => [text, at])));
  return numbers.get(entry) ?? -1;
}

export interface CTable {
  readonly text: string;
  /** By line number. */
  readonly entries: ReadonlyMap<number, string>;
}

export function printTable(lacking: ReadonlySet<string>): CTable {
  const lines = ['#include "api.h"', '#define P(n) ((void *)(unsigned long)a[n])', '#define N(n) (a[n])'];
  const entries = new Map<number, string>();
  const [sortedCalls = [], sortedConstants = []] = [calls, constants].map((all) => [...all].sort());
  for (const [at, body] of sortedCalls.entries())
    if (!lacking.has(body)) entries.set(lines.push(`static u64 call${at}(const u64 *a) { ${body} }`), body);
  const pointers = sortedCalls.map((body, at) => (lacking.has(body) ? 'NULL' : `call${at}`));
  lines.push(`u64 (*const api_calls[])(const u64 *) = { ${pointers.join(', ')} };`);
  lines.push('const unsigned long api_constants[] = {');
  for (const text of sortedConstants)
    entries.set(lines.push(lacking.has(text) ? '0,' : `(unsigned long)(${text}),`), text);
  lines.push('};', `const unsigned int api_constant_count = ${sortedConstants.length};`, '');
  return { text: lines.join('\n'), entries };
}
