import { printCheck } from './checks.ts';
import { CLOCK_TYPES } from './clock-types.ts';
import { RECORDED_FIELDS } from './fields.ts';
import type { Form } from './forms.ts';
import { printCaseHead, printComments, printLine } from './layout.ts';
import { PARAMETERS, RESULTS } from './parameters.ts';
import { printSetup } from './setup.ts';
import { keywordOf, parameterAt, resultKind, STEPS } from './steps.ts';
import type { Argument, Check, Scenario, ScenarioCase, SetupLine, Step, Value } from './syntax.ts';
import { printTolerance } from './tolerance.ts';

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
  if (step.verb === 'start') return 'the start';
  if (step.spelling) return step.spelling;
  if (step.verb === 'clock') {
    return ['clock', step.name, step.type, ...keyWords(CLOCK_TYPES[step.type].keys, step.keys)].join(' ');
  }
  const args = step.args.map((value, index) => {
    const form: Form<Argument> = PARAMETERS[parameterAt(step.verb, index) ?? 'HANDLE'];
    return form.print(value);
  });
  return [keywordOf(step.verb), ...args, ...keyWords(STEPS[step.verb].keys, step.keys)].join(' ');
}

export function printResult(verb: Step['verb'], result: Value, plain?: boolean): string {
  const form: Form<Value> = RESULTS[resultKind(verb)];
  return typeof result === 'string' ? result : form.print(result, plain);
}

/** A check of every field sums up the case, so it is not indented below the last step. */
function checksEveryField(check: Check): boolean {
  const has = (name: string): boolean => check.kind === 'expect' && check.fields.some(({ field }) => field === name);
  return RECORDED_FIELDS.every((name) => name === 'reg' || has(name));
}

/** What follows the `=>`, or nothing. */
export function printWanted({ verb, result, ppm }: Step, plain?: boolean): string {
  return result === undefined ? '' : printResult(verb, result, plain) + printTolerance(ppm);
}

function printCheckedStep(step: Step, { plain }: PrintOptions): string {
  const isStart = step.verb === 'start';
  const result = step.result === undefined ? '' : ` => ${printWanted(step, plain)}`;
  let text = isStart ? '' : printLine(1, printStep(step) + result, step);
  for (const check of step.checks ?? [])
    text += printLine(isStart || checksEveryField(check) ? 1 : 2, printCheck(check, plain), check);
  return text;
}

function printSetupLines(depth: number, setup: readonly SetupLine[] = []): string {
  return setup.map((line) => printLine(depth, printSetup(line), line)).join('');
}

export function printCase(scenarioCase: ScenarioCase, options: PrintOptions = {}): string {
  const { setup, steps, endComments } = scenarioCase;
  return (
    printCaseHead(scenarioCase) +
    printSetupLines(1, setup) +
    steps.map((step) => printCheckedStep(step, options)).join('') +
    printComments(1, endComments)
  );
}

export function printScenario({ setup, cases, endComments }: Scenario, options: PrintOptions = {}): string {
  const parts = cases.map((scenarioCase) => printCase(scenarioCase, options));
  return [printSetupLines(0, setup), ...parts, printComments(0, endComments)].filter(Boolean).join('\n');
}
