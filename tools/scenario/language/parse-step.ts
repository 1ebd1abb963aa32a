import { CLOCK_TYPES } from './clock-types.ts';
import { type Form, keyOf, NAME, unknown } from './forms.ts';
import { type Line, Misread, quote } from './line.ts';
import { PARAMETERS, RESULTS } from './parameters.ts';
import type { Scope } from './scope.ts';
import { resultKind, STEPS, type Verb } from './steps.ts';
import type { Argument, CallStep, ClockKeys, ClockStep, Step, Value } from './syntax.ts';

export type BareStep = Omit<ClockStep, 'expects'> | Omit<CallStep, 'expects'>;

const TYPE = keyOf('clock type', CLOCK_TYPES);

type KeyForms = Readonly<Record<string, Form<unknown> | undefined>>;

/** The keys of which a clock can have only one. */
const RIVALS: Readonly<Record<string, string>> = {
  parents: 'parent_data',
  parent_data: 'parents',
  device: 'node',
  node: 'device',
};

/** Reads the `KEY=VALUE` words from `first` on. `owner` is the clock type or step whose keys they are. */
function readKeys(line: Line, first: number, owner: string, forms: KeyForms, scope: Scope): Record<string, unknown> {
  const keys: Record<string, unknown> = {};
  const readKey = (word: string): void => {
    const equals = word.indexOf('=');
    if (equals < 1 || equals === word.length - 1)
      throw new Misread(`expected KEY=VALUE with no spaces, not ${quote(word)}`);
    const key = word.slice(0, equals);
    const form = Object.hasOwn(forms, key) ? forms[key] : undefined;
    if (!form) throw new Misread(unknown(`${owner} key`, key, Object.keys(forms)).message);
    if (key in keys) throw new Misread(`${key} is given twice`);
    if ((RIVALS[key] ?? key) in keys) throw new Misread(`a clock takes ${RIVALS[key]} or ${key}, not both`);
    keys[key] = form.read(word.slice(equals + 1));
    scope.checkKey(key, form, keys[key], owner === 'node' ? line.words[1] : undefined);
  };
  if (line.words.length > first) line.readRest(first, 'KEY=VALUE', readKey);
  return keys;
}

export function readClock(line: Line, scope: Scope): BareStep {
  const name = line.read(1, "the clock's name", (word) => {
    scope.checkNewClock(word);
    return NAME.read(word);
  });
  const type = line.read(2, "the clock's type", (word) => scope.checkType(name, TYPE.read(word)));
  const keys: ClockKeys = readKeys(line, 3, type, CLOCK_TYPES[type].keys, scope);
  scope.addClock(name, type, keys);
  return { verb: 'clock', name, type, keys, line: line.number };
}

function usageOf(verb: Verb): string {
  const { parameters, keys } = STEPS[verb];
  return [verb, ...parameters, ...(keys ? ['KEY=VALUE…'] : [])].join(' ');
}

export function readCall(line: Line, verb: Verb, scope: Scope): BareStep {
  const { parameters, keys: forms } = STEPS[verb];
  const given = line.words.length - 1;
  const args = parameters.slice(0, given).map((parameter, index) =>
    line.read(index + 1, parameter, (word): Argument => {
      const value = PARAMETERS[parameter].read(word);
      scope.checkArgument(verb, parameter, value, line.words[1] ?? '');
      return value;
    }),
  );
  const missing = parameters[given];
  if (missing && !missing.startsWith('[')) line.fail(given + 1, `${missing} is missing; the form is: ${usageOf(verb)}`);
  if (!forms && given > args.length) line.end(args.length + 1, `${usageOf(verb)} [=> RESULT]`);
  const step = {
    verb,
    args,
    ...(forms && { keys: readKeys(line, args.length + 1, verb, forms, scope) }),
    line: line.number,
  };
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
