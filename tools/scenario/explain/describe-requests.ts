/** Who asked whom for which rate, and what decided each answer. */
import { formatRate } from '../../io/format-rate.ts';
import { type Constraint, chosenTrial, FEW_TRIALS, type Request } from './call-record.ts';
import type { Tree } from './tree.ts';
import { errnoWords, holderWords, indented, limiterWords, listed } from './words.ts';

function constraintWords(constraint: Constraint): string {
  const { clock } = constraint;
  if (constraint.point === 'rate_held') {
    const by = constraint.by.length > 0 ? ` by ${listed(constraint.by.map(holderWords))}` : '';
    return `${clock} is held at ${formatRate(constraint.rate)}${by}`;
  }
  const { limit, to, by } = constraint;
  const owner = by ? ` set by ${limiterWords(by)}` : '';
  return `the request to ${clock} is ${limit === 'min' ? 'raised' : 'cut'} to ${formatRate(to)}, the ${limit}imum${owner}`;
}

function answerWords({ asked, answer }: Request, before: Tree): string {
  if (!answer) return 'it never answers';
  if (answer.error) return `it refuses with ${errnoWords(answer.error)}`;
  const { rate, parent, parent_rate } = answer;
  const offer = `it offers ${formatRate(rate)}`;
  if (parent === null) return offer;
  const moves = parent_rate !== before.get(parent)?.rate;
  if (parent !== asked.parent)
    return `${offer} from another parent, ${parent}${moves ? `, at ${formatRate(parent_rate)}` : ''}`;
  return moves ? `${offer}, with ${parent} at ${formatRate(parent_rate)}` : offer;
}

function headline(request: Request, before: Tree): string {
  const { asker, clock, rate, planning } = request.asked;
  const verb = asker === null || planning ? 'asks' : 'tries';
  return `${asker ?? 'the caller'} ${verb} ${clock} for ${formatRate(rate)}: ${answerWords(request, before)}`;
}

function constraintsWithin({ constraints, trials }: Request): string[] {
  return [...constraints.map(constraintWords), ...trials.flatMap(constraintsWithin)];
}

/** Only the chosen trial is followed down. Of the others, only what held them back is told. */
function trialLines(request: Request, before: Tree, planned: readonly Request[]): string[] {
  const { trials, trialCount, asked } = request;
  const chosen = chosenTrial(request);
  const comesLater = planned.some(
    (next) => next.asked.clock === chosen?.asked.clock && next.asked.rate === chosen.asked.rate,
  );
  if (trialCount === 1 && comesLater) return [];
  const inFull = (trial: Request) => (comesLater ? [headline(trial, before)] : requestLines(trial, before, planned));
  if (trialCount <= FEW_TRIALS) {
    return trials.flatMap((trial) =>
      trial === chosen ? inFull(trial) : [headline(trial, before), ...indented([...new Set(constraintsWithin(trial))])],
    );
  }
  const told = new Set(chosen && constraintsWithin(chosen));
  const constraints = new Set(trials.flatMap(constraintsWithin).filter((line) => !told.has(line)));
  const others = listed([...new Set(trials.map((trial) => trial.asked.clock))]);
  const lines = [`${asked.clock} makes ${trialCount} tries on ${others}${chosen ? '; the best:' : ''}`];
  return [
    ...lines,
    ...indented([...(chosen ? inFull(chosen) : []), ...[...constraints].map((line) => `in other tries, ${line}`)]),
  ];
}

/** `planned` holds the requests that come after this one, and whose answers are applied. */
export function requestLines(request: Request, before: Tree, planned: readonly Request[]): string[] {
  const reasons = [...request.constraints.map(constraintWords), ...trialLines(request, before, planned)];
  return [headline(request, before), ...indented(reasons)];
}
