import { withoutChecks } from '../language/checks.ts';
import { printCase } from '../language/print.ts';
import { resultKind } from '../language/steps.ts';
import type { SetupLine, Step } from '../language/syntax.ts';
import { LAW_SUMMARIES } from './law-names.ts';
import type { FuzzFailure } from './search.ts';

export function caseName({ fault, breach }: FuzzFailure): string {
  return fault ?? `new_${breach.law.replaceAll('-', '_')}`;
}

function bare(step: Step): Step {
  return { ...withoutChecks(step), comments: undefined, remark: undefined };
}

/** A known-fault case. The steps before the last check what they gave; the last checks what the law asks for. */
export function toScenario(failure: FuzzFailure, setup: readonly SetupLine[] = []): string {
  const { law, says, wanted, turn } = failure.breach;
  const lead = turn.earlier.map((step) => {
    const isQuiet = resultKind(step.verb) === 'nothing' || (step.verb === 'clock' && step.result === 0);
    return { ...bare(step), result: isQuiet ? undefined : step.result };
  });
  return printCase({
    comments: [`# The invariant ${law}: ${LAW_SUMMARIES[law]}.`, `# Here ${says}.`],
    name: caseName(failure),
    xfail: `breaks the invariant ${law}`,
    setup,
    steps: [...lead, { ...bare(turn.step), ...wanted }],
  });
}
