/** Which effects of a failure are the driver's fault. docs/driver-checks.md gives the reasons for those that are not. */
import { isAbsolute, posix } from 'node:path';
import { counted } from '../../../../framework/input/counted.ts';
import { describeBug } from '../../agent/conduct.ts';
import type { Stack } from '../../agent/events.ts';
import type { Warning } from '../../agent/outcome.ts';
import { describeFrame, framesInTree } from '../../agent/places.ts';
import type { Frame, Symbolizer } from '../../machine/symbolize.ts';
import { isFramework } from '../../tree/framework.ts';
import type { Effects, FailedStep, Leak, Misuse } from './effects.ts';

export type HarmKind = 'crash' | 'misuse' | 'warning' | 'lock' | Leak['resource'];

export interface Harm {
  readonly kind: HarmKind;
  /** Harms with one title are one finding. It has no line number, so that a baseline outlasts an edit. */
  readonly title: string;
  readonly place: Frame | undefined;
  readonly text: readonly string[];
}

export interface Context {
  readonly symbols: Pick<Symbolizer, 'frames'>;
  /** Those of the board's undisturbed boot. */
  readonly usualWarnings: readonly Warning[];
}

/** Beyond these lies only whatever led to the probe, such as the driver's initcall. */
const OUTERMOST = /^(probe_and_tell|start_and_tell|really_probe|use_left_behind)$/;

/** Innermost first. The framework's own count only where it is the driver, as for `fixed-clock`. */
export function driverFrames({ symbols }: Context, stack: Stack): Frame[] {
  symbols.frames(stack);
  const end = stack.findIndex((address) => symbols.frames([address]).some((frame) => OUTERMOST.test(frame.function)));
  const within = end < 0 ? stack : stack.slice(0, end);
  const frames = framesInTree(symbols, within)
    .filter((frame) => !frame.function.endsWith('_init_declare'))
    .map((frame) => ({ ...frame, file: posix.normalize(frame.file ?? '') }));
  const own = frames.filter(({ file }) => !isFramework(file));
  return own.length > 0 ? own : frames;
}

/** A helper's line, and the line of the probe that led to it. */
export function where(context: Context, stack: Stack): string {
  const [inner, ...callers] = driverFrames(context, stack);
  const outer = callers.at(-1);
  return inner ? ` at ${describeFrame(inner)}${outer ? `, from ${describeFrame(outer)}` : ''}` : '';
}

function harmAt(context: Context, kind: HarmKind, what: string, stack: Stack, text: readonly string[]): Harm {
  const [place] = driverFrames(context, stack);
  return { kind, title: place ? `${what} in ${place.function}` : what, place, text };
}

function misuseHarm(context: Context, { what, stack, allocated, freed }: Misuse): Harm {
  const isManaged = context.symbols.frames(freed).some((frame) => frame.function === 'devres_release_all');
  const byWhom = isManaged ? " with the device's other managed resources" : where(context, freed);
  const harm = harmAt(context, 'misuse', what, stack, [
    `${what}${where(context, stack)}`,
    ...(where(context, allocated) ? [`  the memory was allocated${where(context, allocated)}`] : []),
    ...(byWhom ? [`  it was freed${byWhom}`] : []),
  ]);
  return { ...harm, place: harm.place ?? driverFrames(context, [...freed, ...allocated])[0] };
}

/** Only the first: what follows a misuse of memory is its effect. A call that cannot run here is no crash. */
function fatalHarms(context: Context, { misuses: [misuse], death }: Effects): Harm[] {
  if (misuse) return [misuseHarm(context, misuse)];
  if (!death || death.kind === 'absent') return [];
  const { kind, what, stack } = death;
  return [harmAt(context, 'crash', kind, stack, [`${kind}${where(context, stack)}: ${what}`])];
}

/** A driver's own WARN() is how it reports the failure, and so is that of the function whose allocation failed. */
function warningHarms(context: Context, warnings: readonly Warning[], failed: Stack): Harm[] {
  const { symbols, usualWarnings } = context;
  const warner = ({ stack }: Warning): Frame | undefined =>
    symbols.frames(stack).find((frame) => !/^(stack_here|__wrap_warn_slowpath_fmt)$/.test(frame.function));
  const excused = [...usualWarnings.map(warner), ...symbols.frames(failed)].map((frame) => frame?.function);
  return warnings.flatMap((warning) => {
    const { file = '', function: name } = warner(warning) ?? {};
    const isDrivers = /^(drivers|sound)\//.test(file) && !isAbsolute(file) && !isFramework(file);
    if (isDrivers || excused.includes(name)) return [];
    const text = `${name}() warns${warning.text && ` "${warning.text}"`} of the call${where(context, warning.stack)}`;
    return [harmAt(context, 'warning', 'warning', warning.stack, [text])];
  });
}

export const LEAK_NOUNS = {
  clock: 'clocks',
  provider: 'providers',
  mapping: 'mappings',
  count: 'enable counts',
  clk: 'clock handles',
  memory: 'memory',
  node: 'node references',
  pm_usage: 'runtime PM usage',
  pm_enable: 'runtime PM enabling',
};

function leakText({ resource: kind, count, name }: Leak): string {
  const more = count > 1 ? ` and ${count - 1} more` : '';
  if (kind === 'clk') return `left held: a handle of ${name}${more}, got`;
  if (kind === 'node') return `left held: a reference to ${name}${more}, taken`;
  if (kind === 'memory') return `left allocated: ${counted(count, 'block')}, allocated`;
  if (kind === 'pm_usage') return `left raised: the runtime PM usage count of ${name}, by ${count}`;
  if (kind === 'pm_enable') return `left enabled: runtime PM for ${name}`;
  if (kind === 'count') return `left on: ${name}${more}, prepared or enabled`;
  if (kind === 'mapping') return `left mapped: the registers at ${name}${more}, mapped`;
  return `left registered: ${kind === 'clock' ? name : `the provider for ${name}`}${more}, registered`;
}

/** These hand the reference that they take to something that outlives the call. */
const KEEPS_NODE = /^of_(platform_|device_alloc|genpd_|syscon)/;

/** A reference that the framework or the driver core holds goes with a clock, a provider or a device. */
function isDriversReference({ symbols }: Context, stack: Stack): boolean {
  const isOnTheWay = ({ function: name, file }: Frame): boolean =>
    file ? isAbsolute(file) || file.startsWith('include/') : /^_*of_/.test(name) && !KEEPS_NODE.test(name);
  const { file } = symbols.frames(stack).find((frame) => !isOnTheWay(frame)) ?? {};
  return file !== undefined && !isFramework(file);
}

/** What clocks that are left behind still use is no leak of its own. */
function ownLeaks(context: Context, leaks: readonly Leak[]): Leak[] {
  const hasClocks = leaks.some(({ resource }) => resource === 'clock' || resource === 'provider');
  const netOf = (kind: Leak['resource']): number =>
    leaks.reduce((sum, { resource, count }) => sum + (resource === kind ? count : 0), 0);
  return leaks.filter(({ resource, count, stack }) => {
    if (count < 0 || netOf(resource) <= 0) return false;
    if (resource === 'node') return isDriversReference(context, stack);
    return !(hasClocks && (resource === 'memory' || resource === 'pm_usage'));
  });
}

function lockingHarms(context: Context, { lockingBugs = [] }: Effects): Harm[] {
  return lockingBugs.map((event) =>
    harmAt(context, 'lock', event.bug.replaceAll('_', ' '), event.stack, [`it ${describeBug(context.symbols, event)}`]),
  );
}

/** A syscon's mapping and clock are the system's, and are meant to outlive whoever asked first. */
function leakHarms(context: Context, leaks: readonly Leak[]): Harm[] {
  return ownLeaks(context, leaks)
    .filter(
      ({ stack }) =>
        !context.symbols.frames(stack).some((frame) => /^(of_syscon|device_node_.*regmap)/.test(frame.function)),
    )
    .map((leak) => {
      const frames = driverFrames(context, leak.stack);
      // Clocks come through many helpers, and it is the probe above them all that fails to take them back.
      const owner = leak.resource === 'clock' ? frames.at(-1) : frames[0];
      const title = `${LEAK_NOUNS[leak.resource]} left${owner ? ` by ${owner.function}` : ''}`;
      return {
        kind: leak.resource,
        title,
        place: owner,
        text: [leakText(leak) + where(context, leak.stack)],
      };
    });
}

/** `later` is what came of using the leaks. It goes with them, unless they are not findings themselves. */
export function harmsOf(context: Context, now: Effects, later?: Effects, failed: Stack = []): Harm[] {
  const fatal = fatalHarms(context, now);
  if (fatal.length > 0) return fatal;
  const [effect] = later ? fatalHarms(context, later) : [];
  const left = leakHarms(context, now.leaks);
  const cause = left.find(({ kind }) => kind === 'clock' || kind === 'provider');
  const [first, ...rest] = effect?.text ?? [];
  const withEffect = <T extends Harm>(harm: T): T => ({
    ...harm,
    text: [...(harm === effect ? [] : harm.text), `the next use of what is left ends in: ${first}`, ...rest],
  });
  // The use that shows the harm is ours, so the blame goes to where the step failed.
  const [place] = driverFrames(context, failed);
  const blameFor = ({ title }: Harm) =>
    place && { place, title: `${title.replace(/ in .*/, '')} after ${place.function}` };
  return [
    ...warningHarms(context, now.warnings, failed),
    ...lockingHarms(context, now),
    ...left.map((harm) => (effect && harm === cause ? withEffect(harm) : harm)),
    ...(effect && !cause ? [{ ...withEffect(effect), ...blameFor(effect) }] : []),
  ];
}

/** An early driver that has any clock or provider is carrying on, and still needs all that it has taken. */
export function harmsOfStep(context: Context, trial: FailedStep): Harm[] {
  const carriesOn =
    trial.ending === 'early' && trial.leaks.some(({ resource }) => resource === 'clock' || resource === 'provider');
  return harmsOf(context, carriesOn ? { ...trial, leaks: [] } : trial, trial.later, trial.stack);
}
