/** Scenarios, with a board or without. The player makes their calls on a copy of a booted kernel. */
import { counted } from '../../../../framework/input/counted.ts';
import { moduleName } from '../../../../kunit/define-suite.ts';
import type { ResultEvent } from '../../../../kunit/events.ts';
import { readText } from '../../../io/read-file.ts';
import type { Reporting } from '../../../run/engine.ts';
import { distinctFiles, isScenario } from '../../../run/suite-files.ts';
import { parseScenario } from '../../../scenario/language/parse.ts';
import { suiteName } from '../../../scenario/play/suite.ts';
import { BoardLab } from '../../board/open-board.ts';
import type { KernelSource, SourceContext, SourceKind } from '../source.ts';
import { askModel, disagreement } from './against-model.ts';
import { Kernels } from './kernels.ts';
import { explainOnKernels, type FiledCase, runCase } from './run-case.ts';

function tellAgreement(agreed: number, disputed: readonly string[], { remark }: Reporting): void {
  const cases = `${counted(agreed + disputed.length, 'case')} that ran`;
  if (disputed.length > 0)
    remark(`model and kernel disagree on ${disputed.length} of ${cases}:\n${disputed.join('\n')}`);
  else if (agreed > 0) remark(`model and kernel agree on the ${cases}`);
}

function sourceOf(paths: readonly string[], context: SourceContext): KernelSource {
  const { settings, request, inputs } = context;
  for (const path of paths) inputs?.file(path);
  const files = paths.map((file) => ({ file, scenario: parseScenario(file, readText(file)) }));
  const kernels = new Kernels(BoardLab.forRun(context));

  /** `agrees` is absent where the model has no say. */
  async function run(filed: FiledCase): Promise<{ result: ResultEvent; agrees?: boolean }> {
    const { file, scenario, one } = filed;
    const model = (await kernels.bootFor(file, scenario, one)) ? undefined : askModel(file, one, settings.kernelArgs);
    const { result, verdict } = await runCase(kernels, filed, model?.recording);
    const isTold = request.explain && !one.xfail && verdict?.mismatches.length;
    const story = isTold ? [`# ${one.name}: its story:`, ...(await explainOnKernels(kernels, filed))] : [];
    const told = { ...result, log: [...result.log, ...story] };
    if (!model || !verdict) return { result: told };
    const notices = disagreement(file, model, verdict);
    return notices.length > 0 ? { result: { ...told, notices }, agrees: false } : { result: told, agrees: true };
  }

  return {
    list: async () =>
      files.map(({ file, scenario }, index) => ({
        name: suiteName(file),
        attributes: { module: moduleName(file) },
        index,
        cases: scenario.cases.map(({ name }, index) => ({ name, attributes: {}, index })),
      })),
    async run(suites, reporting) {
      const disputed: string[] = [];
      let agreed = 0;
      for (const { name, index, cases } of suites) {
        const { file = '', scenario } = files[index] ?? {};
        // A board that does not boot is an error, which must not leave a group open.
        const results: ResultEvent[] = [];
        for (const listed of cases) {
          const one = scenario?.cases[listed.index];
          if (!scenario || !one || listed.filteredOut) {
            results.push({ type: 'result', name: listed.name, status: 'skipped', log: [] });
            continue;
          }
          const { result, agrees } = await run({ file, scenario, one });
          if (agrees) agreed++;
          if (agrees === false) disputed.push(`${name}.${one.name}`);
          results.push(result);
        }
        reporting.emit({ type: 'group-start', name, planned: cases.length });
        for (const result of results) reporting.emit(result);
        // The reports worsen a group's verdict to its cases'.
        const status = results.every(({ status }) => status === 'skipped') ? 'skipped' : 'passed';
        reporting.emit({ type: 'group-end', name, status, log: [] });
      }
      tellAgreement(agreed, disputed, reporting);
    },
    close: () => kernels.close(),
  };
}

export const SCENARIOS: SourceKind = {
  names: { test: isScenario },
  async open(named, context) {
    const all = [...named, ...context.configuredScenarios].map((path) => ({ path, named: true }));
    const paths = distinctFiles(all).map(({ path }) => path);
    return paths.length > 0 ? sourceOf(paths, context) : undefined;
  },
};
