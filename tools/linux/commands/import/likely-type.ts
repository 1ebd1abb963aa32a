/** The nearest type for a clock whose ops are its driver's own, from which ops it has and from its rate. */
import type { BoardClock } from '../../../board/board.ts';
import { guessType, usableRate } from '../../../board/import/guess-type.ts';
import type { Typed } from '../../../board/import/witness.ts';
import type { Clock } from '../../board/clocks.ts';
import { muxField } from './true-type.ts';

export function likelyType(drawn: BoardClock, clock: Clock): Typed {
  const { ops, inputs } = clock;
  const at = inputs.findIndex((input) => input.clock === drawn.parent?.name);
  const isMux = inputs.length > 1 && ops.has('set_parent') && at >= 0;
  const selector = muxField(clock, { input: at });
  const [isGate, isOn] = [ops.has('enable') || ops.has('prepare'), Number(drawn.hardwareEnabled ?? false)];
  const hasParentsRate = drawn.parent ? usableRate(drawn) === usableRate(drawn.parent) : inputs.length > 0;

  if (hasParentsRate && !(ops.has('recalc_rate') && ops.has('set_rate'))) {
    const guess = 'it cannot set a rate of its own';
    if (!isMux) {
      const keys = isGate ? { reg: isOn } : {};
      return { type: isGate ? 'gate' : 'passthrough', keys, guess, hasOneInput: true };
    }
    if (!isGate) return { type: 'mux', keys: { width: selector.width, reg: selector.value }, guess };
    const reg = selector.value + isOn * 2 ** selector.width;
    return { type: 'composite', keys: { mux_width: selector.width, bit: selector.width, reg }, guess };
  }

  // By its name, a dump's clock that has its parent's rate is taken for a divider.
  const { type, keys, evidence: guess } = guessType(hasParentsRate ? { ...drawn, name: 'div' } : drawn);
  if (type !== 'divider') return { type, keys, guess, hasOneInput: true };
  const [field, width] = [keys.reg ?? 0, keys.width ?? 0];
  if (!isMux && !isGate)
    return { type, keys: { ...keys, mode: ops.has('set_rate') ? [] : ['READ_ONLY'] }, guess, hasOneInput: true };
  const shift = isMux ? selector.width : 0;
  const packed = {
    mux_width: isMux ? shift : undefined,
    div_shift: shift,
    div_width: width,
    bit: isGate ? shift + width : undefined,
    mode: ops.has('set_rate') ? [] : ['READ_ONLY'],
    reg: (isMux ? selector.value : 0) + field * 2 ** shift + (isGate ? isOn : 0) * 2 ** (shift + width),
  };
  return { type: 'composite', keys: packed, guess, hasOneInput: !isMux };
}
