/** Where the model has a suite of the same name, says how the two differ. */
import { join } from 'node:path';
import { counted } from '../../../framework/input/counted.ts';
import type { RunEvent, Status } from '../../../kunit/events.ts';
import { packageRoot } from '../../io/package-root.ts';
import type { EngineSettings } from '../../run/engine.ts';
import { DEFAULT_CONFIG } from '../../run/request.ts';
import { EVERY_TEST } from '../../run/selection/select.ts';
import { nothingFound } from '../../run/suite-files.ts';
import type { SourceSuite } from '../checks/source.ts';

const NAMES_SHOWN = 40;
/** The built-in configurations that hold the kernel's own suites. */
const MODELLED = ['clk', 'kunit'].map((name) => join(packageRoot(), `suites/configs/${name}.kunitconfig`));

interface Verdict {
  readonly status: Status;
  /** Those of its parameters, in order. */
  readonly parts: readonly Status[];
}

/** The verdicts of a run's cases, by `SUITE.CASE`. */
export class Verdicts {
  readonly suites = new Set<string>();
  readonly cases = new Map<string, Verdict>();
  readonly #open: string[] = [];
  readonly #parts: Status[] = [];

  accept(event: RunEvent): void {
    if (event.type === 'group-start') this.#open.push(event.name);
    if (event.type === 'group-end') this.#open.pop();
    const [suite] = this.#open;
    if (suite === undefined || !('status' in event)) return;
    this.suites.add(suite);
    if (this.#open.length > 1) this.#parts.push(event.status);
    else this.cases.set(`${suite}.${event.name}`, { status: event.status, parts: this.#parts.splice(0) });
  }
}

/** Runs the model's suites of these names. `folder` takes its `.config`. */
export async function askModel(
  suites: readonly SourceSuite[],
  settings: EngineSettings,
  folder: string,
  signal: AbortSignal,
): Promise<Verdicts> {
  const { modelEngine } = await import('../../run/model-engine.ts');
  const config = { ...DEFAULT_CONFIG, kunitconfigs: MODELLED };
  const loading = { found: nothingFound(), inputs: undefined, signal };
  const engine = modelEngine({ ...settings, buildDir: join(folder, 'model'), kernelArgs: [], timeoutSeconds: 0 });
  const tests = await engine.load({ config, useStoredConfig: false }, loading);
  const verdicts = new Verdicts();
  try {
    const globs = suites.map(({ name }) => name).filter((name) => /^[\w -]+$/.test(name));
    const reporting = { emit: (event: RunEvent) => verdicts.accept(event), note() {}, remark() {}, signal };
    if (globs.length > 0) await tests.run({ ...EVERY_TEST, globs }, reporting);
  } finally {
    await tests.close?.();
  }
  return verdicts;
}

function listed(title: string, names: readonly string[]): string[] {
  const more = names.length > NAMES_SHOWN ? [`and ${names.length - NAMES_SHOWN} more`] : [];
  return names.length > 0 ? [[`${title}:`, ...names.slice(0, NAMES_SHOWN), ...more].join('\n')] : [];
}

function differenceOf(kernel: Verdict, model: Verdict): string | undefined {
  if (kernel.status !== model.status) return `${kernel.status} on the kernel, ${model.status} on the model`;
  // Parameters are matched by position, which means nothing if their numbers differ.
  if (kernel.parts.length !== model.parts.length) return undefined;
  const at = kernel.parts.findIndex((status, index) => status !== model.parts[index]);
  return at < 0 ? undefined : `parameter ${at + 1} ${kernel.parts[at]} on the kernel, ${model.parts[at]} on the model`;
}

/** Nothing if the two have no suite in common. */
export function compareWithModel(suites: readonly SourceSuite[], kernel: Verdicts, model: Verdicts): string[] {
  const names = suites
    .filter(({ name }) => model.suites.has(name))
    .flatMap((suite) =>
      suite.cases.filter(({ filteredOut }) => !filteredOut).map(({ name }) => `${suite.name}.${name}`),
    );
  const [differing, lacking]: [string[], string[]] = [[], []];
  let [cases, tests] = [0, 0];
  for (const name of names) {
    const [real, modelled] = [kernel.cases.get(name), model.cases.get(name)];
    if (real && !modelled) lacking.push(name);
    if (!real || !modelled) continue;
    if (real.parts.length > modelled.parts.length) lacking.push(`${name}, some of its parameters`);
    cases++;
    tests += Math.min(real.parts.length, modelled.parts.length) || 1;
    const difference = differenceOf(real, modelled);
    if (difference) differing.push(`${name}: ${difference}`);
  }
  const both = `${counted(cases, 'case')} that both have${tests > cases ? ` (${tests} tests, counting each parameter)` : ''}`;
  return [
    ...(cases > 0 && differing.length === 0 ? [`model and kernel agree on the ${both}`] : []),
    ...listed(`model and kernel disagree on ${differing.length} of the ${both}`, differing),
    ...listed('the model lacks these cases of its suites', lacking),
  ];
}
