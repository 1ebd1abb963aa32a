/** What the rules and the user say of how a board's clocks should start. */
import { UNIT_SIZE } from '../../../../suites/board/addresses.ts';
import { compileGlob } from '../../../io/glob.ts';
import type { Input } from '../../agent/answers.ts';
import { chipOf } from '../../tree/chips.ts';
import type { Clock } from '../clocks.ts';
import { rulesFor } from '../hardware/apply-rules.ts';
import type { RegisterValue } from '../hardware/register-values.ts';
import type { Rule, Section } from '../hardware/rules.ts';
import type { BoardKernel } from '../kernel/board-kernel.ts';

export interface StartRules {
  /** The rate that a `start` rule gives it. */
  rateOf(clock: Clock): number | undefined;
  /** Whether the chip leaves this input unconnected on purpose. */
  isUnwired(clock: Clock, input: Input): boolean;
  /** Whether the user has said what this register holds. */
  isGiven(address: number): boolean;
  /** Whether it is on a chip of whose registers the user has said nothing. Its driver may read them only from a cache. */
  isOnBlankChip(clock: Clock): boolean;
}

export function startRulesOf(
  { root }: BoardKernel,
  sections: readonly Section[],
  given: readonly RegisterValue[],
): StartRules {
  const nodes = new Map(root.subtree().map((node) => [node.path, node]));
  const known = new Map<string, Rule[]>();
  function rulesOf({ node: path }: Clock): Rule[] {
    const node = nodes.get(path);
    if (node && !known.has(path)) known.set(path, rulesFor(node, sections));
    return known.get(path) ?? [];
  }
  return {
    rateOf: (clock) =>
      rulesOf(clock)
        .flatMap((rule) => (rule.type === 'start' && compileGlob(rule.clocks)(clock.name) ? [rule.rate] : []))
        .at(-1),
    isUnwired: (clock, input) =>
      rulesOf(clock)
        .flatMap((rule) => (rule.type === 'unwired' ? rule.inputs : []))
        .some((glob) => compileGlob(glob)(input.clock ?? input.name ?? input.firmwareName ?? '')),
    isOnBlankChip(clock) {
      const node = nodes.get(clock.node);
      const base = node && chipOf(node)?.base;
      return base !== undefined && !given.some(({ address }) => address >= base && address < base + UNIT_SIZE);
    },
    isGiven: (at) => given.some(({ address, last = address }) => at >= address && at <= last),
  };
}
