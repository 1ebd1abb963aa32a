import { formatPlace, InputError } from '../../../framework/input/input-error.ts';
import { parseScenario } from '../../scenario/language/parse.ts';
import { pickCases } from '../../scenario/language/pick-case.ts';
import { checkCase } from '../../scenario/play/check.ts';
import { afterCase } from '../../scenario/play/play-case.ts';
import type { Board } from '../board.ts';
import { runningBoard } from './running-kernel.ts';

const NAMES_SHOWN = 5;

/** The clocks as a case leaves them. A file of several cases needs `caseName`. */
export function boardAfterCase(text: string, file: string, caseName: string | undefined): Board {
  const cases = pickCases(file, parseScenario(file, text), caseName);
  const [only] = cases;
  if (only && cases.length === 1) {
    const { oopsed } = checkCase(file, only);
    const crash = `${formatPlace({ file, line: oopsed?.line })}: the kernel crashes here; its clocks are shown as they stood then`;
    return { ...afterCase(file, only, runningBoard), warnings: oopsed ? [crash] : [], namesHandles: true };
  }
  const names = cases.slice(0, NAMES_SHOWN).map(({ name }) => name);
  const list = `${names.join(', ')}${cases.length > NAMES_SHOWN ? ', …' : ''}`;
  throw new InputError(only ? `it has ${cases.length} cases; name one after the file: ${list}` : 'it has no case', {
    file,
  });
}
