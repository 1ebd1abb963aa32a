/** The trees that these suites share. Rates are a few hundred hertz, so that a log of events is easy to read. */
import { KUNIT_ASSERT_EQ, type Kunit, kunit_add_action } from '../../kunit/index.ts';
import {
  type Clk,
  type ClkHw,
  type ClkInitData,
  type ClkOps,
  type ClockSnapshot,
  clk_hw_register_fixed_factor,
  clk_rate_exclusive_get,
  clk_rate_exclusive_put,
  clockState,
  clockTree,
  of_clk_add_hw_provider_kunit,
  of_clk_hw_simple_get,
} from '../api/clk.ts';
import { type Device, of_find_node_by_path, of_overlay_apply_kunit } from '../api/of.ts';
import { addClock, addMux, addPll, managed, type Registered } from '../helpers/clocks.ts';
import { probedDevice } from '../helpers/devices.ts';
import type { Mux } from '../helpers/mux.ts';
import type { Pll } from '../helpers/pll.ts';

/** A clock at half of its parent's rate. */
export function addHalf(test: Kunit, name: string, parent: string, flags = 0): Registered {
  return managed(test, clk_hw_register_fixed_factor(null, name, parent, flags, 1, 2));
}

/** A mux with `flags` on its input `a`, at 100 Hz, with `b`, at 200 Hz, to spare. */
export function addSwitch(
  test: Kunit,
  flags = 0,
  ops?: ClkOps,
): { a: Registered<Pll>; b: Registered<Pll>; mux: Registered<Mux> } {
  const a = addPll(test, 'a', { rate: 100 });
  const b = addPll(test, 'b', { rate: 200 });
  return { a, b, mux: addMux(test, 'mux', ['a', 'b'], { flags, ops }) };
}

/** A clock with just these ops. */
export function addCustom(test: Kunit, name: string, ops: ClkOps, rest: Partial<ClkInitData> = {}): Registered {
  return addClock<ClkHw>(test, { init: { name, ops, ...rest } });
}

/** Each clock's prepare and enable counts, as in "1/0 2/2". */
export function counts(...clocks: ClkHw[]): string {
  return clocks
    .map(clockState)
    .map((state) => `${state.prepare_count}/${state.enable_count}`)
    .join(' ');
}

/** Each clock's protect count, as in "1 2". */
export function protection(...clocks: ClkHw[]): string {
  return clocks.map((hw) => clockState(hw).protect_count).join(' ');
}

/** How many handles consumers hold, on all clocks together. */
export function handlesHeld(clocks: readonly ClockSnapshot[] = clockTree()): number {
  return clocks.reduce(
    (sum, { consumers, children }) =>
      sum + consumers.filter(({ provider }) => !provider).length + handlesHeld(children),
    0,
  );
}

const CODEC_BOARD = `
/dts-v1/;
/plugin/;

&{/} {
  bus: bus-clock { #clock-cells = <0>; };
  core: core-clock { #clock-cells = <0>; };
  late: late-clock { #clock-cells = <0>; };

  codec {
    compatible = "test,codec";
    clocks = <&bus>, <&core>;
    clock-names = "bus", "core";
  };

  early-codec {
    compatible = "test,early-codec";
    clocks = <&bus>, <&late>;
    clock-names = "bus", "core";
  };
};`;

export interface Codec {
  readonly dev: Device;
  readonly bus: Registered<Pll>;
  readonly core: Registered<Pll>;
}

/** A bound device with the clocks `bus` and `core`. The provider of the early one's `core` never comes. */
export function addCodec(test: Kunit, compatible: 'test,codec' | 'test,early-codec' = 'test,codec'): Codec {
  KUNIT_ASSERT_EQ(test, of_overlay_apply_kunit(test, CODEC_BOARD), 0);
  function provide(name: string): Registered<Pll> {
    const pll = addPll(test, name, { rate: 100 });
    KUNIT_ASSERT_EQ(
      test,
      of_clk_add_hw_provider_kunit(test, of_find_node_by_path(`/${name}-clock`), of_clk_hw_simple_get, pll),
      0,
    );
    return pll;
  }
  return { bus: provide('bus'), core: provide('core'), dev: probedDevice(test, compatible) };
}

/** Holds the rate until the case ends. */
export function hold(test: Kunit, clk: Clk): void {
  KUNIT_ASSERT_EQ(test, clk_rate_exclusive_get(clk), 0);
  kunit_add_action(test, clk_rate_exclusive_put, clk);
}
