/** Fills in a case's checks with what the running kernel does. */
import { clockState, traceClocks } from '../../../framework/clk/index.ts';
import { ULONG_MAX } from '../../../framework/kernel/integers.ts';
import { withoutChecks } from '../language/checks.ts';
import { FIELDS, type FieldName, RECORDED_FIELDS } from '../language/fields.ts';
import { isInexact } from '../language/numbers.ts';
import { resultKind } from '../language/steps.ts';
import type { ExpectCheck, FieldCheck, ScenarioCase, Step, Value } from '../language/syntax.ts';
import type { Bench } from './bench.ts';
import type { PlayedBoard } from './board.ts';
import { asLong } from './judge.ts';
import { playSteps, withCase } from './play-case.ts';
import { type Observation, withPlayer } from './player.ts';
import { filledIn, usualChecks } from './record-board.ts';

export interface Recording {
  /** The steps that ran, with their own comments and new checks. */
  readonly steps: readonly Step[];
  /** Why the next step was left out, if one was. */
  readonly cut?: string;
}

type Fields = Partial<Record<FieldName, Value>>;
type TreeState = ReadonlyMap<string, Fields>;

/** What goes without saying of a new clock. */
const FRESH: Fields = {
  orphan: 'false',
  prepare: 0,
  enable: 0,
  protect: 0,
  min: 0,
  max: ULONG_MAX,
  accuracy: 0,
  phase: 0,
};

function readTree(bench: Bench): TreeState {
  const tree = new Map<string, Fields>();
  for (const { name, hw, register } of bench.clocks.values()) {
    const facts = { state: clockState(hw), register };
    const fields: Fields = {};
    for (const field of RECORDED_FIELDS) fields[field] = FIELDS[field].of(facts);
    tree.set(name, fields);
  }
  return tree;
}

/** An `expect` for each clock, with the fields in which it differs from `before`. */
function differences(tree: TreeState, before: (clock: string) => Fields): ExpectCheck[] {
  const checks: ExpectCheck[] = [];
  for (const [clock, now] of tree) {
    const then = before(clock);
    const fields: FieldCheck[] = [];
    for (const field of RECORDED_FIELDS) {
      const value = now[field];
      if (value !== undefined && value !== then[field]) fields.push({ field, comparison: '=', value });
    }
    if (fields.length > 0) checks.push({ kind: 'expect', clock, fields });
  }
  return checks;
}

function withChecks(step: Step, { result, events }: Observation, expects: ExpectCheck[]): Step {
  const registers = step.verb === 'clock';
  const quiet = resultKind(step.verb) === 'nothing' || (registers && result === 0);
  return {
    ...step,
    result: quiet ? undefined : asLong(result),
    ppm: undefined,
    checks: registers && events.length === 0 ? expects : [{ kind: 'events', list: events }, ...expects],
  };
}

/** Where no kernel could confirm what the model says. */
function reasonToCut(
  step: Step,
  { result, events }: Observation,
  changes: ExpectCheck[],
  tree: TreeState,
  requested: readonly number[],
): string | undefined {
  const isDangling = ({ parent }: Fields): boolean => parent !== 'none' && !tree.has(String(parent));
  if (step.verb === 'clk_unregister' && [...tree.values()].some(isDangling)) {
    return 'a child keeps pointing at the clock that it frees';
  }
  const values = [
    asLong(result),
    ...requested,
    ...events.flatMap(({ args }) => args),
    ...changes.flatMap(({ fields }) => fields.map(({ value }) => value)),
  ];
  const inexact = values.some((value) => typeof value === 'number' && isInexact(value));
  return inexact ? 'a rate above 2^53 arises in it' : undefined;
}

/** Adds the step if a scenario can ask for how it ended, and returns why there are no more. */
function endWithDeath(steps: Step[], step: Step, { stalled }: Observation): string {
  if (stalled) return 'the step does not return';
  steps.push({ ...withoutChecks(step), result: 'oops' });
  return 'the kernel has crashed';
}

function recordEverything(file: string, given: readonly Step[]): Recording {
  const steps: Step[] = [];
  let tree: TreeState = new Map();
  let cut: string | undefined;
  withPlayer((player) => {
    const inexactRequests: number[] = [];
    traceClocks(({ rate }) => isInexact(rate) && inexactRequests.push(rate), ['clk_rate_request_start']);
    playSteps(file, given, player, (step, observation) => {
      if (observation.oops !== undefined) {
        cut = endWithDeath(steps, step, observation);
        tree = new Map();
        return 'stop';
      }
      const now = readTree(player.bench);
      const changes = differences(now, (clock) => tree.get(clock) ?? FRESH);
      const { dangling } = player.bench;
      cut = dangling
        ? `${dangling} keeps pointing at the clock that it frees`
        : reasonToCut(step, observation, changes, now, inexactRequests);
      if (cut) return 'stop';
      steps.push(withChecks(step, observation, changes));
      tree = now;
      return undefined;
    });
  });
  const last = steps.pop();
  if (last) steps.push({ ...last, checks: [...(last.checks ?? []), ...differences(tree, () => ({}))] });
  return { steps, cut };
}

function recordOnBoard(file: string, given: readonly Step[], board: PlayedBoard, addsChecks: boolean): Recording {
  const steps: Step[] = [];
  let cut: string | undefined;
  const obstacle = withCase(file, given, board, (play, { bench }) =>
    play((step, observation) => {
      if (observation.oops !== undefined) {
        cut = endWithDeath(steps, step, observation);
        return 'stop';
      }
      const asked = step.checks?.length || !addsChecks ? (step.checks ?? []) : usualChecks(step, observation);
      steps.push(filledIn(step, asked, observation, bench));
      return undefined;
    }),
  );
  return { steps, cut: obstacle?.reason ?? cut };
}

/** On a board, a step that has no checks is given the usual ones if `addsChecks`. */
export function recordCase(
  file: string,
  { steps: given }: Pick<ScenarioCase, 'steps'>,
  board?: PlayedBoard,
  addsChecks = true,
): Recording {
  const { steps, cut } = board ? recordOnBoard(file, given, board, addsChecks) : recordEverything(file, given);
  return { steps, cut: steps.length < given.length ? cut : undefined };
}
