import { CLOCK_TYPES } from './clock-types.ts';
import { type Form, formOn, keyOf, NAME, unknown, WORD } from './forms.ts';
import { type Line, Misread, quote } from './line.ts';
import { PARAMETERS, RESULTS } from './parameters.ts';
import type { Scope } from './scope.ts';
import { keywordOf, parameterAt, resultKind, STEPS, type Verb } from './steps.ts';
import type { Argument, ClockKeys, Step, Value } from './syntax.ts';
import { splitTolerance } from './tolerance.ts';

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

export function readClock(line: Line, scope: Scope): Step {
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
  return [keywordOf(verb), ...parameters, ...(keys ? ['KEY=VALUE…'] : [])].join(' ');
}

/** A board has no `scope`: its names are known only once it has booted. */
export function readCall(line: Line, verb: Verb, scope: Scope | undefined): Step {
  const { parameters, keys: forms } = STEPS[verb];
  const args: Argument[] = [];
  for (let at = 1; at < line.words.length; at++) {
    const parameter = parameterAt(verb, at - 1);
    if (!parameter) break;
    const form = !scope && parameter === 'NODE' ? WORD : formOn<Argument>(PARAMETERS[parameter], !scope);
    args.push(
      line.read(at, parameter, (word) => {
        const value = form.read(word);
        scope?.checkArgument(verb, parameter, value, line.words[1] ?? '');
        return value;
      }),
    );
  }
  const next = args.length + 1;
  const missing = parameters[args.length];
  if (missing && !missing.startsWith('[')) line.fail(next, `${missing} is missing; the form is: ${usageOf(verb)}`);
  if (!forms && line.words.length > next) line.end(next, `${usageOf(verb)} [=> RESULT]`);
  if (verb === 'op' && (args[1] === 'set_parent' || args[1] === 'set_rate') !== (args.length === 3))
    line.fail(3, "set_parent takes an input's number and set_rate a rate, and no other op takes anything");
  if (verb === 'op' && args[1] === 'set_parent' && Number(args[2]) >= 2 ** 32)
    line.fail(3, 'no clock has so many inputs');
  const step = {
    verb,
    args,
    ...(forms && scope && { keys: readKeys(line, next, verb, forms, scope) }),
    line: line.number,
  };
  scope?.follow(step);
  return step;
}

/** `line` holds only what follows the `=>`. */
export function readResult(line: Line, verb: Step['verb'], onBoard: boolean): Pick<Step, 'result' | 'ppm'> {
  const kind = resultKind(verb);
  const read = line.read(0, 'a result after "=>"', (word) => {
    if (word === 'oops') return { result: word };
    if (kind === 'nothing' && word !== 'none')
      throw new Misread(`${keywordOf(verb)} returns nothing, so only "oops" can follow`);
    const [exact, ppm] = kind === 'rate' ? splitTolerance(word) : [word];
    return { result: formOn<Value>(RESULTS[kind], onBoard).read(exact), ...(ppm !== undefined && { ppm }) };
  });
  line.end(1, 'STEP => RESULT');
  return read;
}
