/** Turns what a fix changes into a scenario that fails without it and passes with it. */
import { dirname, relative } from 'node:path';
import { printable } from '../../../io/printable.ts';
import { printScenario } from '../../../scenario/language/print.ts';
import type { Scenario, ScenarioCase, SetupLine } from '../../../scenario/language/syntax.ts';
import type { PlayedBoard } from '../../../scenario/play/board.ts';
import { checkCase } from '../../../scenario/play/check.ts';
import { recordCase } from '../../../scenario/play/record.ts';
import type { BoardKernel } from '../../board/kernel/board-kernel.ts';
import type { BoardLab } from '../../board/open-board.ts';
import type { TrialStep } from '../scenario/batch.ts';
import { Kernels, playOn } from '../scenario/kernels.ts';
import { setupFor } from '../scenario/self-contained.ts';
import type { Cause } from './causes.ts';
import type { BoardComparison, Labs } from './compare-board.ts';
import { isBug } from './compare-conduct.ts';
import type { Difference, Finding } from './finding.ts';

const MOST_FOR_A_CAUSE = 2;
export const WITHOUT = '# Without the fix';

const ENDINGS: Record<Finding['kind'], string> = {
  probe: 'probes',
  alias: 'aliases',
  consumer: 'clocks',
  exists: 'registration',
  registration: 'registration',
  start: 'at_boot',
  gate: 'gate',
  parent: 'parent',
  rate: 'rate',
  waveform: 'waveform',
  reading: 'reads_back',
  status: 'status',
  reset: 'line',
  power: 'power',
  failure: 'call_fails',
  timeout: 'times_out',
  input: 'other_input',
  notifier: 'vetoed',
  sleep: 'resumes',
  sweep: 'unused',
  debugfs: 'debugfs',
  unbind: 'unbinds',
};

function inWords({ what, before }: Difference): string {
  if (/^(its driver|crashes|hangs|warns|divides|calls)/.test(before)) return before.replace(/^(?!its)/, 'it ');
  if (what.startsWith('writes to')) return `it ${what.replace(' to', ` ${before} to`)}`;
  if (isBug(what)) return before === 'none' ? `there is no ${what}` : `it ${before}`;
  if (what === 'waits for') return `it ${what} ${before}`;
  if (what === 'exists') return before === 'true' ? 'this clock is registered' : 'there is no such clock';
  return `${what}${what.endsWith('gives') ? ' ' : '='}${before}`;
}

function commentsFor({ differences }: Finding): string[] {
  const told = differences.filter(({ what }, at) => at === 0 || !what.startsWith('writes')).slice(0, 3);
  return [printable(`${WITHOUT}: ${told.map(inWords).join(', ')}`)];
}

/** Undefined if the side with the fix cannot take the steps, or a crash is all that they would hold on to. */
async function caseFor(finding: Finding, lab: BoardLab): Promise<ScenarioCase | undefined> {
  const { steps, cut } = await playOn(finding.sides.after, lab, finding.steps, (board) =>
    recordCase('', finding, board, false),
  );
  // A driver that starts with the timers has no other way to give up than BUG().
  const { plan, failedProviders } = finding.sides.after.boot;
  const stopsOnPurpose = (node: unknown): boolean =>
    Boolean(plan.world?.failingCalls) &&
    failedProviders.some((one) => one.node.path === node && /BUG!$/.test(one.cause));
  if (cut || steps.some((step) => step.result === 'oops' && !(step.verb === 'probe' && stopsOnPurpose(step.args[0]))))
    return undefined;
  const comments = commentsFor(finding);
  const subject = (finding.subject.split('/').at(-1) ?? '').replace(/\W+/g, '_').replace(/^_|_$/g, '');
  return { name: `${subject}_${ENDINGS[finding.kind]}`, comments, steps };
}

const passes = (file: string, one: ScenarioCase, board: PlayedBoard | undefined): boolean =>
  checkCase(file, one, { board }).mismatches.length === 0;

/** Runs the text as `kunit run` will, so nothing may come from this command's own flags. */
async function verdicts(lab: BoardLab, file: string, text: string): Promise<boolean[]> {
  return new Kernels(lab.withoutStartFiles()).during(async (kernels) => {
    const scenario = kernels.parse(file, text);
    const passed: boolean[] = [];
    for (const one of scenario.cases)
      passed.push(await kernels.play(file, scenario, one, (board) => passes(file, one, board)));
    return passed;
  });
}

export async function tellsApart(labs: Labs, file: string, scenario: Scenario): Promise<boolean> {
  const text = printScenario(scenario);
  return (
    (await verdicts(labs.after, file, text)).every(Boolean) && !(await verdicts(labs.before, file, text)).some(Boolean)
  );
}

/** One board's cases, with the lines that start it. */
async function partFor(labs: Labs, file: string, findings: readonly Finding[]): Promise<Scenario | undefined> {
  const cases: ScenarioCase[] = [];
  const steps: TrialStep[] = [];
  for (const finding of findings) {
    const made = await caseFor(finding, labs.after);
    if (!made) continue;
    const namesakes = cases.filter(({ name }) => name.startsWith(made.name)).length;
    const one = namesakes > 0 ? { ...made, name: `${made.name}_${String.fromCharCode(97 + namesakes)}` } : made;
    if (await playOn(finding.sides.before, labs.before, one.steps, (board) => passes(file, one, board))) continue;
    cases.push(one);
    steps.push(...finding.steps);
  }
  const board = findings[0]?.sides.after;
  if (!board || cases.length === 0) return undefined;
  const rules = labs.after.settings.hardwareFiles.map(
    (path): SetupLine => ({ kind: 'hardware', name: relative(dirname(file), path) }),
  );
  const setup = await setupFor(board, steps, (lines) => tellsApart(labs, file, { setup: lines, cases }), rules);
  return setup && { setup, cases };
}

/** Cases that start alike, each seen to fail on one side and to pass on the other. */
export interface TestPart extends Scenario {
  /** Of its board, with the fix. */
  readonly kernel: BoardKernel;
}

export async function failsOn(lab: BoardLab, file: string, part: Scenario): Promise<boolean> {
  return !(await verdicts(lab, file, printScenario(part))).every(Boolean);
}

/** A case for each cause, once for each driver. `file` is where the test will be. */
export async function partsFor(labs: Labs, comparisons: readonly BoardComparison[], file: string): Promise<TestPart[]> {
  const changed = labs.after.view.filesUnlike(labs.before.view);
  // A change to a helper shows alike in every driver that uses it.
  const keysOf = ({ subject, alike, driver = '' }: Cause): string[] =>
    changed.includes(driver)
      ? [subject, ...alike].map((name) => `${driver} ${name}`)
      : [...(alike.length > 0 ? ['many'] : []), subject, ...alike];
  const [covered, parts]: [Set<string>, TestPart[]] = [new Set(), []];
  for (const { causes } of comparisons) {
    const fresh = causes.filter((cause) => !covered.has(keysOf(cause)[0] ?? ''));
    // What a consumer would notice, and then what the driver states.
    const chosen = fresh.flatMap(({ findings }) =>
      findings
        .filter(({ kind }, at) => at === 0 || (kind !== 'reading' && kind !== 'status'))
        .slice(0, fresh.length > 3 ? 1 : MOST_FOR_A_CAUSE),
    );
    // Those that were found in another world have opening lines of their own.
    for (const sides of new Set(chosen.map((finding) => finding.sides))) {
      const own = chosen.filter((finding) => finding.sides === sides);
      const part = await partFor(labs, file, own);
      if (!part) continue;
      parts.push({ ...part, kernel: sides.after.kernel });
      for (const key of fresh.filter(({ findings }) => findings.some((one) => own.includes(one))).flatMap(keysOf))
        covered.add(key);
    }
  }
  return parts;
}

export function printTest(all: readonly Scenario[], title: string): string {
  const bySetup = new Map<string, Scenario>();
  const names: string[] = [];
  for (const { setup, cases } of all) {
    const named = cases.map((one) => {
      const namesakes = names.filter((name) => name === one.name).length;
      names.push(one.name);
      return namesakes > 0 ? { ...one, name: `${one.name}_${namesakes + 1}` } : one;
    });
    const key = JSON.stringify(setup);
    bySetup.set(key, { setup, cases: [...(bySetup.get(key)?.cases ?? []), ...named] });
  }
  const parts = [...bySetup.values()];
  const [first, ...others] = parts;
  const comments = [
    `# A regression test for: ${printable(title)}`,
    '# Each case fails without the fix and passes with it. Run it with: kunit run FILE --kernel TREE',
    '',
  ];
  const headed = <T extends { readonly comments?: readonly string[] }>(lines: readonly T[]): T[] =>
    lines.map((line, at) => (at === 0 ? { ...line, comments: [...comments, ...(line.comments ?? [])] } : line));
  if (first && others.length === 0) return printScenario({ setup: headed(first.setup ?? []), cases: first.cases });
  return printScenario({ cases: headed(parts.flatMap(({ setup, cases }) => cases.map((one) => ({ ...one, setup })))) });
}
