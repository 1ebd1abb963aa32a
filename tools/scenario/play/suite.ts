import { basename } from 'node:path';
import { type KunitCase, type KunitSuite, kunit_fail_at, kunit_info } from '../../../kunit/index.ts';
import { running } from '../../../kunit/running-test.ts';
import { expectsOf } from '../language/checks.ts';
import { parseWithoutBoard } from '../language/parse.ts';
import type { ScenarioCase } from '../language/syntax.ts';
import { type CaseVerdict, checkCase } from './check.ts';

export function suiteName(file: string): string {
  return basename(file).replace(/(?<=.)\.clk$/i, '');
}

/** Tells the story of a case, a line each. */
type Explain = (file: string, scenarioCase: ScenarioCase) => readonly string[];

export function noteOfWhatDidNotRun({ steps }: ScenarioCase, { oopsed }: CaseVerdict): string[] {
  const hasMore = oopsed && (expectsOf(oopsed).length > 0 || oopsed !== steps.at(-1));
  return hasMore ? [`the oops on line ${oopsed.line} ends the case; what follows it did not run`] : [];
}

function testCase(file: string, scenarioCase: ScenarioCase, explain: Explain | undefined): KunitCase {
  return {
    name: scenarioCase.name,
    known_fault: scenarioCase.xfail,
    run_case(test) {
      const verdict = checkCase(file, scenarioCase);
      const { mismatches, notices } = verdict;
      for (const notice of notices) running(test).notice(notice);
      for (const { line, message } of mismatches) kunit_fail_at(test, { file, line }, message);
      if (explain && mismatches.length > 0 && !scenarioCase.xfail)
        kunit_info(test, ['its story:', ...explain(file, scenarioCase)].join('\n'));
      for (const note of noteOfWhatDidNotRun(scenarioCase, verdict)) kunit_info(test, note);
    },
  };
}

/** A scenario file as a suite for the model, whose failed cases add what `explain` tells. Throws an `InputError` if it is malformed. */
export function scenarioSuite(file: string, text: string, explain?: Explain): KunitSuite {
  const { cases } = parseWithoutBoard(file, text);
  return { name: suiteName(file), test_cases: cases.map((scenarioCase) => testCase(file, scenarioCase, explain)) };
}
