import { parse } from 'node:path';
import { InputError } from '../../../../framework/input/input-error.ts';
import { readText } from '../../../io/read-file.ts';
import { parseScenario } from '../../../scenario/language/parse.ts';
import { suiteName } from '../../../scenario/play/suite.ts';
import type { SourceKind } from '../source.ts';
import { runOnKernel } from './run-on-kernel.ts';

/** Scenarios that make their own clocks, each case on a boot of its own. */
export const SCENARIOS: SourceKind = {
  names: /\.clk$/i,
  async open(paths, { settings, request, patched, meter, inputs }) {
    if (paths.length === 0) return undefined;
    if (request.explain) throw new InputError('--explain cannot be used with --kernel');
    const files = paths.map((path) => ({ path, text: readText(path) }));
    return {
      list: async () =>
        files.map(({ path, text }, index) => ({
          name: suiteName(path),
          attributes: { module: parse(path).name.replaceAll('-', '_') },
          index,
          cases: parseScenario(path, text).cases.map(({ name }, index) => ({ name, attributes: {}, index })),
        })),
      async run(suites, { emit, remark, signal }) {
        if (suites.some(({ cases }) => cases.some(({ filteredOut }) => filteredOut)))
          throw new InputError('--filter_action cannot be used with scenarios on --kernel');
        // Two files may have one name, so each carries its own choice.
        const chosen = suites.flatMap(({ index, cases }) =>
          files.slice(index, index + 1).map((file) => ({ ...file, caseNames: cases.map(({ name }) => name) })),
        );
        await runOnKernel({ ...settings, files: chosen, patched, meter, inputs, remark, signal }, emit);
      },
    };
  },
};
