/** Each clock that an enabled node names is one that its provider gives. */
import type { DeviceNode } from '../../../../framework/of/live/device-node.ts';
import { answerOr } from '../../agent/outcome.ts';
import { describeDeath } from '../../agent/places.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { CLOCK_LISTS, clocksIn, isEnabled, type Specifier } from '../../tree/nodes.ts';
import { bindingNumbers, isLeftOutOnPurpose } from './binding-numbers.ts';
import { failed, PASSED, skipped, sumUp, type Verdict } from './law.ts';
import type { Provider } from './provider.ts';
import { byNode, type ProviderLaw } from './provider-law.ts';

interface Entry extends Specifier {
  readonly list: string;
  readonly index: number;
}

const consumersByBoard = new WeakMap<RunningBoard, Map<string, Map<DeviceNode, Entry[]>>>();

/** By the provider's path. */
function consumersOn(board: RunningBoard): Map<string, Map<DeviceNode, Entry[]>> {
  const known = consumersByBoard.get(board);
  if (known) return known;
  const [{ root }, all] = [board.kernel, new Map<string, Map<DeviceNode, Entry[]>>()];
  for (const node of root.subtree().filter(isEnabled))
    for (const list of CLOCK_LISTS)
      for (const [index, one] of clocksIn(node, list).entries()) {
        if (!one) continue;
        const own = all.get(one.provider.path) ?? new Map<DeviceNode, Entry[]>();
        all.set(one.provider.path, own.set(node, [...(own.get(node) ?? []), { ...one, list, index }]));
      }
  consumersByBoard.set(board, all);
  return all;
}

async function judge(provider: Provider, node: DeviceNode, { list, index, cells }: Entry): Promise<Verdict> {
  const { board, path } = provider;
  const [outcome] = await board.agent.try([['provided', path, 1, ...cells]]);
  if (answerOr(outcome, []).length > 0) return PASSED;
  const { death } = outcome;
  const number = (await bindingNumbers(provider)).find((one) => `${one.cells}` === `${cells}`);
  if (number && !death && isLeftOutOnPurpose(number, provider))
    return skipped(`its driver leaves out ${number.name}, and says so in a comment`);
  const name = list === 'clocks' ? node.strings('clock-names')?.[index] : undefined;
  const entry = `${list}[${index}]${name ? ` ("${name}")` : ''} of ${node.path}`;
  const asked = `<${cells.join(' ')}>${number ? `, ${number.name}` : ''}`;
  const answer = death ? describeDeath(board.symbols, death) : 'gives no clock';
  return { ...failed([`${entry} is ${asked}, for which ${path} ${answer}`], []), property: { node, name: list } };
}

export const CONSUMERS_GET_THEIR_CLOCKS: ProviderLaw = {
  name: 'consumers_get_their_clocks',
  subjects: (provider) =>
    byNode(consumersOn(provider.board).get(provider.path) ?? new Map(), async (node, entries: Entry[]) =>
      sumUp(await Promise.all(entries.map((entry) => judge(provider, node, entry)))),
    ),
};
