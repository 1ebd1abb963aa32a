/** The PLL and the gate. Both run for as long as some processor votes for them; the driver casts Linux's vote. */
import { type ClkHw, type ClkOps, clk_hw_get_name } from '../../clk/index.ts';
import { EBUSY, ETIMEDOUT, mult_frac, readl, WARN, writel } from '../../kernel/index.ts';
import type { Sdm845Chip } from './chip.ts';
import * as map from './register-map.ts';

/** Where C would embed a `clk_hw` and use `container_of`, the driver's structure extends it. */
export interface GccClock extends ClkHw {
  readonly chip: Sdm845Chip;
}

interface VoteBit {
  readonly offset: number;
  readonly vote: map.Field;
  readonly isRunning: (chip: Sdm845Chip) => boolean;
  readonly errorIfStuck: number;
}

function votingOps({ offset, vote, isRunning, errorIfStuck }: VoteBit): ClkOps {
  function cast({ chip }: GccClock, value: number): void {
    writel(vote.with(value, readl(chip.register(offset))), chip.register(offset));
  }

  return {
    enable(hw: GccClock) {
      cast(hw, 1);
      return WARN(!isRunning(hw.chip), `${clk_hw_get_name(hw)} did not start`) ? errorIfStuck : 0;
    },
    disable: (hw: GccClock) => cast(hw, 0),
    is_enabled: ({ chip }: GccClock) => vote.of(readl(chip.register(offset))),
  };
}

/** The boot loader sets the PLL's rate, and Linux only reads it. */
export const pllOps: ClkOps = {
  ...votingOps({
    offset: map.PLL_VOTES,
    vote: map.GPLL0_VOTE,
    isRunning: (chip) => map.PLL_ACTIVE.of(readl(chip.register(map.GPLL0_MODE))) === 1,
    errorIfStuck: -ETIMEDOUT,
  }),
  recalc_rate({ chip }: GccClock, parent_rate) {
    const fraction = mult_frac(parent_rate, readl(chip.register(map.GPLL0_FRAC)), map.FRAC_SCALE);
    return parent_rate * readl(chip.register(map.GPLL0_L)) + fraction;
  },
};

export const serialGateOps: ClkOps = votingOps({
  offset: map.BRANCH_VOTES,
  vote: map.SERIAL_VOTE,
  isRunning: (chip) => map.BRANCH_OFF.of(readl(chip.register(map.SERIAL_STATUS))) === 0,
  errorIfStuck: -EBUSY,
});
