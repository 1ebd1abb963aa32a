/** Picks, from all the C that cases can call on, what some given code does call on. */
import { BASIC_TYPE_PIECES } from './basic-types.ts';
import { CLOCK_PIECES } from './clocks.ts';
import { CONSUMER_PIECES } from './consumers.ts';
import { EVENT_PIECES } from './events.ts';
import { INSPECTION_PIECES } from './inspection.ts';
import { LIFECYCLE_PIECES } from './lifecycle.ts';
import type { Needs, Piece } from './piece.ts';
import { PLL_PIECES } from './pll.ts';
import { STRUCTS, type Struct, WRITABLE_OPS } from './structs.ts';

/** Each comes after those that it mentions. */
const PIECES: readonly Piece[] = [
  ...CLOCK_PIECES,
  ...BASIC_TYPE_PIECES,
  ...PLL_PIECES,
  ...INSPECTION_PIECES,
  ...EVENT_PIECES,
  ...CONSUMER_PIECES,
  ...LIFECYCLE_PIECES,
];

const ALWAYS_INCLUDED = ['kunit/test.h', 'linux/clk.h', 'linux/clk-provider.h', 'linux/module.h'];

export interface Support {
  readonly includes: readonly string[];
  /** Definitions, to be printed in this order with blank lines between. */
  readonly blocks: readonly string[];
}

export function isSupportName(identifier: string): boolean {
  return PIECES.some(({ defines }) => defines.includes(identifier)) || identifier === 'add_clk';
}

/** Users' text is all in strings and comments, so it can call on nothing. */
function bare(code: string): string {
  return code.replace(/"(?:[^"\\\n]|\\.)*"|\/\*.*?\*\//gs, ' ');
}

function wordsOf(code: string): Set<string> {
  return new Set(bare(code).match(/\.?\b[A-Za-z_]\w*/g));
}

function printStruct({ name, comment, variable, members }: Struct, needs: Needs, code: string): string[] {
  const used = members(needs).filter((member) => {
    const [, memberName] = /(\w+)(?:\[\d+\]$|$|\)\()/.exec(member) ?? [];
    const reached = new RegExp(`\\b(${variable}|(to_)?${name}(_of)?\\([^)]*\\))->${memberName}\\b`).test(code);
    return reached || (name === 'clk_spec' && needs.uses(`.${memberName}`));
  });
  if (used.length === 0) return [];
  return [`/* ${comment} */\nstruct ${name} {\n${used.map((member) => `\t${member};\n`).join('')}};`];
}

export function supportFor(caseCode: string, sizes: Omit<Needs, 'uses'>): Support {
  const direct = wordsOf(caseCode);
  if (direct.has('EXPECT_NO_EVENTS')) direct.add('EXPECT_EVENTS');
  const needs: Needs = { ...sizes, uses: (word) => direct.has(word) };

  const mentioned = new Set(direct);
  const includes = new Set(ALWAYS_INCLUDED);
  const blocks: string[] = [];
  for (const piece of PIECES.toReversed()) {
    if (!piece.defines.some((name) => mentioned.has(name))) continue;
    const code = typeof piece.code === 'string' ? piece.code : piece.code(needs);
    for (const word of wordsOf(code)) mentioned.add(word);
    for (const header of piece.includes ?? []) includes.add(header);
    if (code) blocks.unshift(code);
  }
  const code = bare(blocks.join('\n'));
  const structs = STRUCTS.flatMap((struct) => printStruct(struct, needs, code));
  return { includes: [...includes], blocks: [...(mentioned.has('ops') ? [WRITABLE_OPS] : []), ...structs, ...blocks] };
}
