import { InputError } from '../../framework/input/input-error.ts';
import { EXIT } from '../io/exit-code.ts';
import { tell, wantsColour, writeOut } from '../io/streams.ts';
import { clocksOf } from './board.ts';
import { findCauses } from './diff/causes.ts';
import { jsonDiff, textDiff } from './diff/report.ts';
import { loadBoard } from './sources/load-board.ts';

export interface DiffRequest {
  readonly good: string;
  readonly bad: string;
  readonly all: boolean;
  readonly json: boolean;
}

export async function diffBoards({ good, bad, all, json }: DiffRequest): Promise<number> {
  if (good === '-' && bad === '-') throw new InputError('only one of the two dumps can come from standard input');
  const [before, after] = [await loadBoard(good), await loadBoard(bad)];
  for (const warning of [...before.warnings, ...after.warnings]) tell(warning);
  if (before.namesHandles !== after.namesHandles) for (const clock of clocksOf(after)) clock.consumers = undefined;
  const causes = findCauses(before, after);
  writeOut(json ? jsonDiff(causes) : `${textDiff(causes, { all, colour: wantsColour() }).join('\n')}\n`);
  return causes.length > 0 ? EXIT.failed : EXIT.ok;
}
