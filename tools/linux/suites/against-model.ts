/** Where the model has a suite of the same name, says how the two differ. */
import { join } from 'node:path';
import type { RunEvent, Status } from '../../../kunit/events.ts';
import { packageRoot } from '../../io/package-root.ts';
import type { EngineSettings } from '../../run/engine.ts';
import { DEFAULT_CONFIG } from '../../run/request.ts';
import { EVERY_TEST } from '../../run/selection/select.ts';
import { nothingFound } from '../../run/suite-files.ts';
import type { SourceSuite } from '../source.ts';

const NAMES_SHOWN = 40;
/** The built-in configurations that hold the kernel's own suites. */
const MODELLED = ['clk', 'kunit'].map((name) => join(packageRoot(), `suites/configs/${name}.kunitconfig`));

/** The verdicts of a run's cases, by `SUITE.CASE`. */
export class Verdicts {
  readonly suites = new Set<string>();
  readonly cases = new Map<string, Status>();
  readonly #open: string[] = [];

  accept(event: RunEvent): void {
    if (event.type === 'group-start') this.#open.push(event.name);
    if (event.type === 'group-end') this.#open.pop();
    const [suite] = this.#open;
    if (suite === undefined || this.#open.length > 1 || !('status' in event)) return;
    this.suites.add(suite);
    this.cases.set(`${suite}.${event.name}`, event.status);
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
    const reporting = { emit: (event: RunEvent) => verdicts.accept(event), note() {}, signal };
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

/** Nothing if the two have no suite in common. */
export function compareWithModel(suites: readonly SourceSuite[], kernel: Verdicts, model: Verdicts): string[] {
  const ran = suites
    .filter(({ name }) => model.suites.has(name))
    .flatMap((suite) =>
      suite.cases.filter(({ filteredOut }) => !filteredOut).map(({ name }) => `${suite.name}.${name}`),
    )
    .filter((name) => kernel.cases.has(name));
  const shared = ran.filter((name) => model.cases.has(name));
  const differing = shared
    .filter((name) => kernel.cases.get(name) !== model.cases.get(name))
    .map((name) => `${name}: ${kernel.cases.get(name)} on the kernel, ${model.cases.get(name)} on the model`);
  const both = `${shared.length} case${shared.length === 1 ? '' : 's'} that both have`;
  return [
    ...(shared.length > 0 && differing.length === 0 ? [`model and kernel agree on the ${both}`] : []),
    ...listed(`model and kernel disagree on ${differing.length} of the ${both}`, differing),
    ...listed(
      'the model lacks these cases of its suites',
      ran.filter((name) => !model.cases.has(name)),
    ),
  ];
}
