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

interface CaseResult {
  readonly result: ResultEvent;
  /** Whether the model does the same. Absent where it has no say. */
  readonly agrees?: boolean;
}

const skipped = (name: string): CaseResult => ({ result: { type: 'result', name, status: 'skipped', log: [] } });

function tellAgreement(agreed: number, disputed: readonly string[], { remark }: Reporting): void {
  const cases = `${counted(agreed + disputed.length, 'case')} that ran`;
  if (disputed.length > 0)
    remark(`model and kernel disagree on ${disputed.length} of ${cases}:\n${disputed.join('\n')}`);
  else if (agreed > 0) remark(`model and kernel agree on the ${cases}`);
}

function sourceOf(paths: readonly string[], context: SourceContext): KernelSource {
  const { settings, request, inputs, signal } = context;
  const limits = { timeoutSeconds: settings.timeoutSeconds, signal };
  for (const path of paths) inputs?.file(path);
  const files = paths.map((file) => ({ file, scenario: parseScenario(file, readText(file)) }));
  const kernels = new Kernels(BoardLab.forRun(context));

  async function run(filed: FiledCase): Promise<CaseResult> {
    const { file, scenario, one } = filed;
    const model = (await kernels.bootFor(file, scenario, one))
      ? undefined
      : await askModel(file, one, settings.kernelArgs, limits);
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
        let status: ResultEvent['status'] = 'skipped';
        // A board that does not boot is an error, and mostly comes before any report.
        const first = scenario?.cases[cases.find(({ filteredOut }) => !filteredOut)?.index ?? -1];
        if (scenario && first) await kernels.bootFor(file, scenario, first);
        reporting.emit({ type: 'group-start', name, planned: cases.length });
        try {
          for (const listed of cases) {
            const one = listed.filteredOut ? undefined : scenario?.cases[listed.index];
            if (one) reporting.flush?.();
            const { result, agrees } = scenario && one ? await run({ file, scenario, one }) : skipped(listed.name);
            if (agrees) agreed++;
            if (agrees === false) disputed.push(`${name}.${listed.name}`);
            // The reports worsen a group's verdict to its cases'.
            if (result.status !== 'skipped') status = 'passed';
            reporting.emit(result);
          }
        } catch (error) {
          status = 'crashed';
          throw error;
        } finally {
          reporting.emit({ type: 'group-end', name, status, log: [] });
        }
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
