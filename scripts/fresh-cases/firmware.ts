/** Random devicetrees for a tree of clocks. Most links are right, and some are wrong in the ways that real ones are. */
import { ENOENT, EPROBE_DEFER } from '../../framework/kernel/errno.ts';
import type { CallKeys, ClockStep, ParentData, Specifier } from '../../tools/scenario/language/syntax.ts';
import { CON_IDS } from './any-call.ts';
import type { Dice } from './dice.ts';
import type { Draft } from './draft.ts';

/** A node, its device, and the clocks that they register and provide. */
interface Controller {
  readonly node: string;
  readonly device: string;
  readonly outputs: string[];
  readonly inputs: Specifier[];
}

const BUS = 'bus';
const MISTAKES = 0.12;

export class Firmware {
  readonly #draft: Draft;
  readonly #dice: Dice;
  readonly #tree: readonly ClockStep[];
  readonly #controllers: Controller[];
  readonly #cells = new Map<string, number>();

  /** Adds the nodes and devices. One controller has no clocks of its own, and so is a plain consumer. */
  constructor(draft: Draft, dice: Dice, tree: readonly ClockStep[]) {
    this.#draft = draft;
    this.#dice = dice;
    this.#tree = tree;
    this.#controllers = Array.from({ length: dice.between(2, 4) }, (_, index) => ({
      node: `node${index}`,
      device: `dev${index}`,
      outputs: [],
      inputs: [],
    }));
    for (const { name } of tree) dice.pick(this.#controllers.slice(1)).outputs.push(name);
    const hasBus = dice.chance(0.4);
    if (hasBus) this.#describe(BUS, dice.chance(0.85) ? { 'clock-ranges': 'true' } : {});
    for (const controller of this.#controllers) this.#addController(controller, hasBus);
    if (hasBus) this.#describe(BUS, this.#inputKeys([this.#anySpecifier(), this.#anySpecifier()]));
    for (const controller of this.#controllers) {
      const count = controller.outputs.length === 0 ? dice.pick([0, 2, 2, 3]) : dice.pick([0, 1]);
      for (let added = 0; added < count; added++) this.#addInput(controller, this.#anySpecifier());
      if (dice.chance(controller.outputs.length === 0 ? 0.8 : 0.3))
        this.#describe(controller.node, this.#assignments());
    }
  }

  /** Registers the clock for its controller, with its parents named in any of the ways. */
  register(clock: ClockStep): void {
    const dice = this.#dice;
    const owner = this.#ownerOf(clock.name) ?? dice.pick(this.#controllers);
    const { parents = [], ...keys } = clock.keys;
    const how = dice.pick([
      { device: owner.device },
      { device: owner.device },
      clock.type === 'composite' ? {} : { node: owner.node },
    ]);
    const inputs =
      parents.length > 0 && dice.chance(0.9)
        ? { parent_data: parents.map((parent) => this.#parentData(owner, parent)) }
        : { parents };
    this.#draft.add({ ...clock, keys: { ...keys, ...(dice.chance(0.9) && how), ...inputs } });
    if (dice.chance(0.25))
      this.#addLookup(
        clock.name,
        dice.pick(['bus', 'core', 'none']),
        dice.pick([dice.pick(this.#controllers).device, 'none']),
      );
    const isComplete = owner.outputs.every((output) => this.#draft.bench.clocks.has(output));
    if (dice.chance(isComplete ? 0.75 : 0.1)) this.#provide(owner);
  }

  /** Adds a provider, perhaps a second one, or switches a node off or on. */
  change(): void {
    const controller = this.#dice.pick(this.#controllers);
    if (this.#dice.chance(0.85)) this.#provide(controller);
    else this.#describe(controller.node, { status: this.#dice.pick(['okay', 'disabled'] as const) });
  }

  #addController({ node, device, outputs }: Controller, hasBus: boolean): void {
    const dice = this.#dice;
    const cells = outputs.length > 1 || dice.chance(0.3) ? 1 : 0;
    this.#cells.set(node, cells);
    this.#describe(node, {
      cells,
      ...(hasBus && dice.chance(0.6) && { parent: BUS }),
      ...(dice.chance(MISTAKES / 2) && { status: 'disabled' }),
      ...(outputs.length > 0 && dice.chance(0.25) && { 'clock-output-names': outputs.slice(dice.between(0, 1) - 2) }),
      ...(dice.chance(0.1) && { 'clock-indices': [dice.between(1, 2), 0] }),
    });
    const isChild = dice.chance(0.2);
    if (isChild) this.#draft.add({ verb: 'device', args: [`${device}_parent`], keys: { node } });
    const keys = isChild ? { parent: `${device}_parent` } : dice.chance(0.85) ? { node } : {};
    this.#draft.add({ verb: 'device', args: [device], keys });
  }

  #parentData(owner: Controller, parent: string): ParentData {
    const dice = this.#dice;
    const mayUseHw =
      this.#draft.bench.clocks.has(parent) || this.#tree.some(({ name, type }) => name === parent && type === 'pll');
    const name = dice.chance(MISTAKES) ? dice.pick(this.#tree).name : parent;
    const fallback = dice.chance(0.5) && { name };
    const way = dice.pick([
      'fw_name',
      'fw_name',
      'fw_name',
      'clkdev',
      'index',
      'index',
      'name',
      ...(mayUseHw ? ['hw', 'hw'] : []),
    ]);
    if (way === 'hw') return { hw: parent, ...(dice.chance(0.2) && fallback) };
    if (way === 'name') return dice.chance(0.5) ? { name } : { name, index: -1 };
    const index = owner.inputs.length;
    const fw_name = CON_IDS[index] ?? `in${index}`;
    if (way === 'clkdev') this.#addLookup(parent, fw_name, dice.pick([owner.device, 'none']));
    else if (!dice.chance(MISTAKES)) this.#addInput(owner, this.#specifierOf(parent));
    return way === 'index' ? { index, ...fallback } : { fw_name, ...fallback };
  }

  #addLookup(...args: [clock: string, conId: string, devId: string]): void {
    this.#draft.add({ verb: 'clkdev_hw_create', args: [`entry${this.#draft.steps.length}`, ...args] });
  }

  #addInput({ node, inputs }: Controller, specifier: Specifier): void {
    inputs.push(specifier);
    this.#describe(node, this.#inputKeys(inputs));
  }

  #inputKeys(inputs: readonly Specifier[]): CallKeys {
    const count = Math.max(1, inputs.length + (this.#dice.chance(MISTAKES) ? this.#dice.pick([-1, 1]) : 0));
    const names = Array.from({ length: count }, (_, index) => CON_IDS[index] ?? `in${index}`);
    return { clocks: [...inputs], ...(!this.#dice.chance(MISTAKES) && { 'clock-names': names }) };
  }

  #assignments(): CallKeys {
    const dice = this.#dice;
    const muxes = this.#tree.filter(({ keys }) => (keys.parents?.length ?? 0) > 1);
    const clocks = Array.from({ length: dice.between(1, 3) }, () => dice.pick([...this.#tree, ...muxes, ...muxes]));
    const parentOf = ({ keys: { parents = [] } }: ClockStep) =>
      parents.length > 1 ? this.#specifierOf(dice.pick(parents)) : { args: [] };
    const rates = () => clocks.map(() => (dice.chance(0.2) ? 0 : dice.rate()));
    return {
      'assigned-clocks': clocks
        .slice(0, dice.chance(MISTAKES) ? 1 : undefined)
        .map(({ name }) => this.#specifierOf(name)),
      ...(dice.chance(0.6) && { 'assigned-clock-parents': clocks.map(parentOf) }),
      ...(dice.chance(0.7) && { 'assigned-clock-rates': rates().map((rate) => rate % 2 ** 32) }),
      ...(dice.chance(0.2) && { 'assigned-clock-rates-u64': rates() }),
    };
  }

  #provide({ node, outputs }: Controller): void {
    const gap = () => this.#dice.pick(['none', -ENOENT, -EPROBE_DEFER]);
    const hws = outputs.map((name) =>
      this.#draft.bench.clocks.has(name) && !this.#dice.chance(MISTAKES / 2) ? name : gap(),
    );
    this.#draft.add({ verb: 'of_clk_add_hw_provider', args: [node], keys: hws.length > 0 ? { hws } : {} });
  }

  #ownerOf(clock: string): Controller | undefined {
    return this.#controllers.find(({ outputs }) => outputs.includes(clock));
  }

  #specifierOf(clock: string): Specifier {
    const owner = this.#ownerOf(clock);
    if (!owner || this.#dice.chance(MISTAKES / 4)) return { args: [] };
    const hasCell = Boolean(this.#cells.get(owner.node)) !== this.#dice.chance(MISTAKES / 4);
    const output = this.#dice.chance(MISTAKES / 2) ? owner.outputs.length : owner.outputs.indexOf(clock);
    return { node: owner.node, args: hasCell ? [output] : [] };
  }

  #anySpecifier(): Specifier {
    return this.#specifierOf(this.#dice.pick(this.#tree).name);
  }

  #describe(node: string, keys: CallKeys): void {
    this.#draft.add({ verb: 'node', args: [node], keys });
  }
}
