import { readFileSync } from 'node:fs';
import type { DeviceNode } from '../../../../framework/of/live/device-node.ts';
import { compileGlob } from '../../../io/glob.ts';
import type { Command } from '../../agent/commands.ts';
import { type ElfSymbol, readSymbols } from '../../build/elf.ts';
import { chipOf } from '../../tree/chips.ts';
import { compatiblesOf, registersOf } from '../../tree/nodes.ts';
import type { BoardKernel } from '../kernel/board-kernel.ts';
import type { Rule, Section } from './rules.ts';

/** A node without a `compatible` goes by its parent's. */
export function rulesFor(node: DeviceNode, sections: readonly Section[]): Rule[] {
  const compatibles = compatiblesOf(node);
  if (compatibles.length === 0 && node.parent && node.properties.has('#clock-cells'))
    return rulesFor(node.parent, sections).filter(({ type }) => type === 'stand_in');
  return sections.flatMap(({ matches, rules }) => (compatibles.some(matches) ? rules : []));
}

/** The agent's commands that give a board's registers their behaviour, in the order that the rules were written. */
export function registerRules({ root, image, candidates }: BoardKernel, sections: readonly Section[]): Command[] {
  const nodes = root.subtree().filter((node) => node.properties.has('compatible'));
  let symbols: ElfSymbol[] | undefined;

  const chips = candidates.flatMap(({ node, link, obstacle }) => (link && !obstacle && chipOf(node)?.node) || []);

  function commandsFor(rule: Rule, node: DeviceNode, isForChip: boolean): Command[] {
    if (rule.type === 'answer') return [['answer', rule.function, rule.value]];
    const chip = chipOf(node);
    if (isForChip ? !chip || !chips.includes(chip.node) : chip) return [];
    if (rule.type === 'trait') return chip ? [['chip_trait', chip.base, rule.trait, rule.value]] : [];
    const ranges = registersOf(node);
    if (rule.type === 'whole') {
      symbols ??= readSymbols(readFileSync(image));
      const globs = rule.functions.map(compileGlob);
      const functions = symbols.filter(({ name }) => globs.some((matches) => matches(name)));
      return ranges.flatMap(({ start, end }) =>
        functions.map(({ address, size }): Command => ['rule', 'whole', start, end, 4, address, address + size]),
      );
    }
    if (rule.type !== 'registers') return [];
    const { reg, from, to, stride } = rule.span;
    return (reg === undefined ? ranges : ranges.slice(reg, reg + 1)).map(({ start, end }) => {
      return ['rule', rule.kind, start + from, to === Infinity ? end : start + to, stride, ...rule.args];
    });
  }

  return sections.flatMap(({ matches, isForChip, rules }) =>
    nodes
      .filter((node) => compatiblesOf(node).some(matches))
      .flatMap((node) => rules.flatMap((rule) => commandsFor(rule, node, isForChip))),
  );
}
