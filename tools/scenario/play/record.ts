/** Fills in a case's checks from the model, in the form of a recording from a real kernel. */
import { clockState, traceClocks } from '../../../framework/clk/index.ts';
import { ULONG_MAX } from '../../../framework/kernel/integers.ts';
import { FIELD_NAMES, FIELDS, type FieldName } from '../language/fields.ts';
import { isInexact } from '../language/numbers.ts';
import { resultKind } from '../language/steps.ts';
import type { ExpectCheck, FieldCheck, ScenarioCase, Step, Value } from '../language/syntax.ts';
import type { Bench } from './bench.ts';
import { asLong } from './judge.ts';
import { playSteps } from './play-case.ts';
import { type Observation, withPlayer } from './player.ts';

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
    const state = clockState(hw);
    const fields: Fields = {};
    for (const field of FIELD_NAMES) fields[field] = FIELDS[field].of(state, register);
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
    for (const field of FIELD_NAMES) {
      const value = now[field];
      if (value !== undefined && value !== then[field]) fields.push({ field, comparison: '=', value });
    }
    if (fields.length > 0) checks.push({ clock, fields });
  }
  return checks;
}

export function withoutChecks(step: Step): Step {
  return { ...step, result: undefined, events: undefined, expects: undefined };
}

function withChecks(step: Step, { result, events }: Observation, expects: ExpectCheck[]): Step {
  const registers = step.verb === 'clock';
  const quiet = resultKind(step.verb) === 'nothing' || (registers && result === 0);
  return {
    ...step,
    result: quiet ? undefined : asLong(result),
    events: registers && events.length === 0 ? undefined : { list: events },
    expects,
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
  if (step.verb === 'clk_unregister' && [...tree.values()].some(({ parent }) => parent === step.args[0])) {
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

export function recordCase(file: string, scenarioCase: ScenarioCase): Recording {
  const steps: Step[] = [];
  let tree: TreeState = new Map();
  let cut: string | undefined;
  withPlayer((player) => {
    const inexactRequests: number[] = [];
    traceClocks(({ rate }) => isInexact(rate) && inexactRequests.push(rate), ['clk_rate_request_start']);
    playSteps(file, scenarioCase.steps, player, (step, observation) => {
      if (observation.oops !== undefined) {
        steps.push({ ...withoutChecks(step), result: 'oops' });
        tree = new Map();
        cut = 'the kernel has crashed';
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
  if (last) steps.push({ ...last, expects: [...(last.expects ?? []), ...differences(tree, () => ({}))] });
  return { steps, cut: steps.length < scenarioCase.steps.length ? cut : undefined };
}
