import { CLOCK_TYPES, type ClockTypeName } from './clock-types.ts';
import { type Form, keyOf, NAME, unknown } from './forms.ts';
import { type Line, Misread, quote } from './line.ts';
import { PARAMETERS, RESULTS } from './parameters.ts';
import type { Scope } from './scope.ts';
import { resultKind, STEPS, type Verb } from './steps.ts';
import type { Argument, CallStep, ClockKeys, ClockStep, Step, Value } from './syntax.ts';

export type BareStep = Omit<ClockStep, 'expects'> | Omit<CallStep, 'expects'>;

const TYPE = keyOf('clock type', CLOCK_TYPES);

function readKey(word: string, type: ClockTypeName, keys: Record<string, unknown>): void {
  const equals = word.indexOf('=');
  if (equals < 1 || equals === word.length - 1)
    throw new Misread(`expected KEY=VALUE with no spaces, not ${quote(word)}`);
  const key = word.slice(0, equals);
  const forms: Readonly<Record<string, Form<unknown> | undefined>> = CLOCK_TYPES[type].keys;
  const form = Object.hasOwn(forms, key) ? forms[key] : undefined;
  if (!form) throw new Misread(unknown(`${type} key`, key, Object.keys(forms)).message);
  if (key in keys) throw new Misread(`${key} is given twice`);
  keys[key] = form.read(word.slice(equals + 1));
}

export function readClock(line: Line, scope: Scope): BareStep {
  const name = line.read(1, "the clock's name", (word) => {
    scope.checkNewClock(word);
    return NAME.read(word);
  });
  const type = line.read(2, "the clock's type", TYPE.read);
  const keys: ClockKeys & Record<string, unknown> = {};
  if (line.words.length > 3) line.readRest(3, 'KEY=VALUE', (word) => readKey(word, type, keys));
  scope.addClock(name, type);
  return { verb: 'clock', name, type, keys, line: line.number };
}

function usageOf(verb: Verb): string {
  return [verb, ...STEPS[verb].parameters].join(' ');
}

export function readCall(line: Line, verb: Verb, scope: Scope): BareStep {
  const { parameters } = STEPS[verb];
  const given = line.words.length - 1;
  const args = parameters.slice(0, given).map((parameter, index) =>
    line.read(index + 1, parameter, (word): Argument => {
      const value = PARAMETERS[parameter].read(word);
      scope.checkArgument(parameter, value, line.words[1] ?? '');
      return value;
    }),
  );
  const missing = parameters[given];
  if (missing && !missing.startsWith('[')) line.fail(given + 1, `${missing} is missing; the form is: ${usageOf(verb)}`);
  if (given > args.length) line.end(args.length + 1, `${usageOf(verb)} [=> RESULT]`);
  const step = { verb, args, line: line.number };
  scope.follow(step);
  return step;
}

/** `line` holds only what follows the `=>`. */
export function readResult(line: Line, verb: Step['verb']): Value {
  const kind = resultKind(verb);
  const result = line.read(0, 'a result after "=>"', (word) => {
    if (word === 'oops') return word;
    if (kind === 'nothing' && word !== 'none') throw new Misread(`${verb} returns nothing, so only "oops" can follow`);
    return RESULTS[kind].read(word);
  });
  line.end(1, 'STEP => RESULT');
  return result;
}
