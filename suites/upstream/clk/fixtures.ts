/** The rates and the small trees that these suites share. */
import type { Kunit } from '../../../kunit/index.ts';
import { CLK_SET_RATE_PARENT, type Clk, MHZ } from '../../api/clk.ts';
import { addMux, addPll, getClk, type Registered } from '../../helpers/clocks.ts';

/** What the boot loader left: below both of the rates that the tests ask for. */
export const BOOT_RATE = 24 * MHZ;
export const SLOW = 100 * MHZ;
export const FAST = 400 * MHZ;

/** A consumer of a clock that can run at any rate. With a `policy` it goes to that end of its range. */
export function anyRateClock(test: Kunit, policy?: 'min' | 'max'): Clk {
  return getClk(test, addPll(test, 'pll', { rate: BOOT_RATE, policy }));
}

/** A mux on its `slow` input, with a `fast` one to spare. */
export function slowOrFast(
  test: Kunit,
  options: Parameters<typeof addMux>[3] = {},
): { clk: Clk; slow: Clk; fast: Clk } {
  const slow = getClk(test, addPll(test, 'slow', { rate: SLOW }));
  const fast = getClk(test, addPll(test, 'fast', { rate: FAST }));
  return { clk: getClk(test, addMux(test, 'mux', ['slow', 'fast'], options)), slow, fast };
}

/** A mux with one input, which hands every request on to it. */
export function addFollower(test: Kunit, name: string, parent: string): Registered {
  return addMux(test, name, [parent], { flags: CLK_SET_RATE_PARENT });
}

export const REPARENT_IGNORES_RANGE = "clk_set_parent() does not hold the new rate against the clock's range";
