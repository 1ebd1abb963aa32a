import { formatPlace, type Place } from '../../../../framework/input/input-error.ts';
import { tell } from '../../../io/streams.ts';

const told = new Set<string>();

/** Says it once, though a run may read its patches several times. */
export function notice(place: Place, text: string): void {
  const message = `${formatPlace(place)}: ${text}`;
  if (!told.has(message)) tell(message);
  told.add(message);
}
