/** The `assigned-clocks` properties, with which a node sets up clocks before its driver runs. */
import { type ErrPtr, IS_ERR } from '../../kernel/err-ptr.ts';
import { EINVAL, ENOENT, EPROBE_DEFER } from '../../kernel/errno.ts';
import { formatUlong, toRate } from '../../kernel/integers.ts';
import { printk } from '../../kernel/printk.ts';
import {
  type DeviceNode,
  type MaybeNode,
  of_count_phandle_with_args,
  of_property_count_u32_elems,
  of_property_count_u64_elems,
  of_property_read_u64_array,
} from '../../of/index.ts';
import type { Clk } from '../contracts.ts';
import { clk_set_parent } from '../parents/parents.ts';
import { clk_get_rate, clk_set_rate } from '../rates/rates.ts';
import { __clk_get_hw, __clk_get_name } from '../tree/accessors.ts';
import { clk_put } from '../tree/handles.ts';
import { clk_hw_set_spread_spectrum } from '../waveform/spread-spectrum.ts';
import { of_clk_get_from_provider } from './of-consumers.ts';
import { specifierAt } from './specifiers.ts';

const CLOCKS = 'assigned-clocks';
const PARENTS = 'assigned-clock-parents';
const CELLS_PER_SSC = 3;

/** How an entry ends: 0 to go on to the next, a negative errno, or this to end the list without an error. */
const LEAVE_THE_REST = 1;

class Assignments {
  constructor(
    readonly node: DeviceNode,
    readonly isSupplier: boolean,
  ) {}

  /** Lends `use` the clock at `index` of `list`. `ifEmpty` is the outcome for a null or missing entry. */
  #withClock(list: string, index: number, ifEmpty: number, use: (clk: Clk | null) => number): number {
    const specifier = specifierAt(this.node, list, index);
    if (IS_ERR(specifier)) return specifier.errno === -ENOENT ? ifEmpty : specifier.errno;
    // The node's own clocks do not exist before its driver has run. Adding its provider comes back for them.
    if (specifier.np === this.node && !this.isSupplier) return LEAVE_THE_REST;
    const clk = of_clk_get_from_provider(specifier);
    if (IS_ERR(clk)) return this.#missing(list, index, clk);
    const outcome = use(clk);
    clk_put(clk);
    return outcome;
  }

  #missing(list: string, index: number, { errno }: ErrPtr): number {
    if (errno !== -EPROBE_DEFER) printk(`clk: couldn't get clock ${index} of ${list} for ${this.node}`);
    return errno;
  }

  #cells(name: string): number[] {
    return of_property_count_u32_elems(this.node, name) > 0 ? (this.node.cells(name) as number[]) : [];
  }

  #rates(): number[] {
    const count = of_property_count_u64_elems(this.node, 'assigned-clock-rates-u64');
    if (count <= 0) return this.#cells('assigned-clock-rates');
    const rates = new Array<bigint>(count);
    of_property_read_u64_array(this.node, 'assigned-clock-rates-u64', rates);
    return rates.map(toRate);
  }

  setSpreadSpectra(): number {
    const cells = this.#cells('assigned-clock-sscs');
    const count = cells.length % CELLS_PER_SSC === 0 ? cells.length / CELLS_PER_SSC : 0;
    return eachEntry(count, (index) => {
      const [modfreq_hz = 0, spread_bp = 0, method = 0] = cells.slice(index * CELLS_PER_SSC);
      if (!modfreq_hz && !spread_bp && !method) return 0;
      return this.#withClock(CLOCKS, index, 0, (clk) => {
        const result = clk_hw_set_spread_spectrum(__clk_get_hw(clk), { modfreq_hz, spread_bp, method });
        return tolerate(result, () => `couldn't set the spread spectrum of ${__clk_get_name(clk)}`);
      });
    });
  }

  setParents(): number {
    const count = of_count_phandle_with_args(this.node, PARENTS, '#clock-cells');
    if (count === -EINVAL) printk(`clk: invalid value of ${PARENTS} at ${this.node}`);
    return eachEntry(count, (index) =>
      this.#withClock(PARENTS, index, 0, (parent) =>
        this.#withClock(CLOCKS, index, -ENOENT, (clk) => {
          const result = clk_set_parent(clk, parent);
          return tolerate(result, () => `failed to reparent ${__clk_get_name(clk)} to ${__clk_get_name(parent)}`);
        }),
      ),
    );
  }

  setRates(): number {
    const rates = this.#rates();
    return eachEntry(rates.length, (index) => {
      const rate = rates[index];
      if (!rate) return 0;
      return this.#withClock(CLOCKS, index, 0, (clk) => {
        const describe = () =>
          `couldn't set ${__clk_get_name(clk)} to ${formatUlong(rate)} Hz, it is at ${formatUlong(clk_get_rate(clk))}`;
        return tolerate(clk_set_rate(clk, rate), describe);
      });
    });
  }
}

function eachEntry(count: number, assign: (index: number) => number): number {
  let outcome = 0;
  for (let index = 0; index < count && outcome === 0; index++) outcome = assign(index);
  return Math.min(outcome, 0);
}

/** A setting that the clock refuses is logged, and fails nothing. */
function tolerate(result: number, describe: () => string): number {
  if (result < 0) printk(`clk: ${describe()}: ${result}`);
  return 0;
}

/** `clk_supplier` says that the node's own provider is there, so that the properties may refer to its clocks. */
export function of_clk_set_defaults(node: MaybeNode, clk_supplier: boolean): number {
  if (!node) return 0;
  const assignments = new Assignments(node, clk_supplier);
  return assignments.setSpreadSpectra() || assignments.setParents() || assignments.setRates();
}
