import { CLOCK_TYPES } from './clock-types.ts';
import { printEvent } from './events.ts';
import { FIELD_NAMES, printFieldCheck } from './fields.ts';
import type { Form } from './forms.ts';
import { printCaseHead, printComments, printLine } from './layout.ts';
import { PARAMETERS, RESULTS } from './parameters.ts';
import { resultKind, STEPS } from './steps.ts';
import type { Argument, ExpectCheck, Scenario, ScenarioCase, Step, Value } from './syntax.ts';

export interface PrintOptions {
  /** Results and checks show rates without units, as a recorded file does. */
  readonly plain?: boolean;
}

function keyWords(forms: Readonly<Record<string, Form<unknown>>> = {}, keys: object = {}): string[] {
  const values = new Map(Object.entries(keys));
  return Object.entries(forms).flatMap(([key, form]) => {
    const text = values.get(key) === undefined ? '' : form.print(values.get(key));
    return text ? [`${key}=${text}`] : [];
  });
}

/** A step without its result. */
export function printStep(step: Step): string {
  if (step.spelling) return step.spelling;
  if (step.verb === 'clock') {
    return ['clock', step.name, step.type, ...keyWords(CLOCK_TYPES[step.type].keys, step.keys)].join(' ');
  }
  const { parameters, keys } = STEPS[step.verb];
  const forms = parameters.map((parameter): Form<Argument> => PARAMETERS[parameter]);
  const args = step.args.map((value, index) => forms[index]?.print(value));
  return [step.verb, ...args, ...keyWords(keys, step.keys)].join(' ');
}

export function printResult(verb: Step['verb'], result: Value, plain?: boolean): string {
  const form: Form<Value> = RESULTS[resultKind(verb)];
  return typeof result === 'string' ? result : form.print(result, plain);
}

/** A check of every field sums up the case, so it is not indented below the last step. */
function checksEveryField({ fields }: ExpectCheck): boolean {
  return FIELD_NAMES.every((name) => name === 'reg' || fields.some(({ field }) => field === name));
}

function printCheckedStep(step: Step, { plain }: PrintOptions): string {
  const result = step.result === undefined ? '' : ` => ${printResult(step.verb, step.result, plain)}`;
  let text = printLine(1, printStep(step) + result, step);
  if (step.events) {
    const events = step.events.list.map((event) => printEvent(event, plain));
    text += printLine(2, `events ${events.join(' ') || 'none'}`, step.events);
  }
  for (const check of step.expects ?? []) {
    const fields = check.fields.map((field) => printFieldCheck(field, plain));
    text += printLine(checksEveryField(check) ? 1 : 2, `expect ${check.clock} ${fields.join(' ')}`, check);
  }
  return text;
}

export function printCase(scenarioCase: ScenarioCase, options: PrintOptions = {}): string {
  const { steps, endComments } = scenarioCase;
  return (
    printCaseHead(scenarioCase) +
    steps.map((step) => printCheckedStep(step, options)).join('') +
    printComments(1, endComments)
  );
}

export function printScenario({ cases, endComments }: Scenario, options: PrintOptions = {}): string {
  const parts = cases.map((scenarioCase) => printCase(scenarioCase, options));
  return (endComments ? [...parts, printComments(0, endComments)] : parts).join('\n');
}
