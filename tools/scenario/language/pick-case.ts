import { InputError } from '../../../framework/input/input-error.ts';
import { unknown } from './forms.ts';

/** The case of that name, or all of them if none is named. There is at least one. */
export function pickCases<Case extends { readonly name: string }>(
  file: string,
  { cases }: { readonly cases: readonly Case[] },
  name?: string,
): readonly Case[] {
  if (cases.length === 0) throw new InputError('it has no case', { file });
  if (name === undefined) return cases;
  const named = cases.filter((scenarioCase) => scenarioCase.name === name);
  if (named.length > 0) return named;
  const names = cases.map((scenarioCase) => scenarioCase.name);
  throw new InputError(unknown('case', name, names).message, { file });
}
