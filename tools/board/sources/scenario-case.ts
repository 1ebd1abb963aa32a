import { formatPlace, InputError } from '../../../framework/input/input-error.ts';
import { unlessGone } from '../../scenario/explain/unless-gone.ts';
import { parseWithoutBoard } from '../../scenario/language/parse.ts';
import { pickCases } from '../../scenario/language/pick-case.ts';
import type { Scenario, ScenarioCase } from '../../scenario/language/syntax.ts';
import { afterCase } from '../../scenario/play/play-case.ts';
import type { Board } from '../board.ts';
import { runningBoard } from './running-kernel.ts';

const NAMES_SHOWN = 5;

/** A file of several cases needs `caseName`. */
export function caseToDraw(file: string, scenario: Scenario, caseName: string | undefined): ScenarioCase {
  const cases = pickCases(file, scenario, caseName);
  const [only] = cases;
  if (only && cases.length === 1) return only;
  const names = cases.slice(0, NAMES_SHOWN).map(({ name }) => name);
  const list = `${names.join(', ')}${cases.length > NAMES_SHOWN ? ', …' : ''}`;
  throw new InputError(`it has ${cases.length} cases; name one after the file: ${list}`, { file });
}

/** The clocks as a case that has no board leaves them. */
export function clocksAfter(file: string, one: ScenarioCase): Board {
  return afterCase(file, one, (crashed) => {
    const place = { file, line: crashed?.line };
    const board = crashed ? unlessGone(runningBoard, undefined) : runningBoard();
    if (!board) throw new InputError('the kernel crashes here, and can then tell nothing of its clocks', place);
    const crash = `${formatPlace(place)}: the kernel crashes here; its clocks are shown as they stood then`;
    return { ...board, warnings: crashed ? [crash] : [], namesHandles: true };
  });
}

export function boardAfterCase(text: string, file: string, caseName: string | undefined): Board {
  return clocksAfter(file, caseToDraw(file, parseWithoutBoard(file, text), caseName));
}
