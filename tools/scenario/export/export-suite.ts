/** A scenario as a C file that holds one KUnit suite. */
import { basename } from 'node:path';
import { eventsCheckOf } from '../language/checks.ts';
import { makesHandle } from '../language/steps.ts';
import type { ScenarioCase, Step } from '../language/syntax.ts';
import { cComment, cString, Identifiers, identifierPart } from './c-text.ts';
import { type CLine, caseFunction } from './case-function.ts';
import { eventText } from './scenario-text.ts';
import { supportFor } from './support.ts';

export interface ExportOptions {
  /** What the suite and its file are named after. By default, the scenario file. */
  readonly name?: string | undefined;
}

export interface ExportedSuite {
  readonly suiteName: string;
  /** Its name in drivers/clk. */
  readonly fileName: string;
  readonly lines: readonly CLine[];
  readonly text: string;
}

/** Room for the events of a step that causes more of them than it should. */
const SPARE_EVENT_BYTES = 1024;
const LONGEST_SUITE_NAME = 23;
const LONGEST_CASE_NAME = 55;
const RANGE_STEPS = /^clk_set_(rate_range|min_rate|max_rate)$/;

function plainLines(text: string): CLine[] {
  return text.split('\n').map((line) => ({ text: line }));
}

function headComment(file: string, suiteName: string, steps: readonly Step[]): string {
  const tracesEvents = steps.some(eventsCheckOf);
  const hasNodes = steps.some(({ verb }) => verb === 'node');
  const symbol = `${suiteName.toUpperCase()}_KUNIT_TEST`;
  const usage = [
    ' * To build it, save it in drivers/clk under the name in this line for the Makefile',
    ' *',
    ` *	obj-$(CONFIG_${symbol}) += ${suiteName}_test.o`,
    ' *',
    ' * and add to the Kconfig there',
    ' *',
    ` *	config ${symbol}`,
    ` *		bool "KUnit tests for ${suiteName}" if !KUNIT_ALL_TESTS`,
    ` *		depends on KUNIT=y && COMMON_CLK && 64BIT${hasNodes ? ' && OF_OVERLAY' : ''}`,
    ' *		default KUNIT_ALL_TESTS',
  ];
  const tracing = [
    ' *',
    ' * Events other than WARNs and notifier calls are checked only with trace points:',
    ' * CONFIG_FTRACE=y and CONFIG_ENABLE_DEFAULT_TRACERS=y bring them.',
  ];
  const origin = cComment([`KUnit tests for the clk framework, exported from ${basename(file)}.`, '']).slice(0, -1);
  return ['// SPDX-License-Identifier: GPL-2.0', ...origin, ...usage, ...(tracesEvents ? tracing : []), ' */'].join(
    '\n',
  );
}

/** In groups, as the kernel's own tests have them. A header with no folder sits beside the test. */
function includeLines(headers: readonly string[]): string {
  const groups = [/^linux\//, /^asm\//, /^kunit\//, /^trace\//, /^[^/]*$/].map((group) =>
    headers
      .filter((header) => group.test(header))
      .sort()
      .map((header) => (header.includes('/') ? `#include <${header}>` : `#include "${header}"`)),
  );
  return groups.flatMap((lines) => (lines.length > 0 ? [lines.join('\n')] : [])).join('\n\n');
}

function suiteDefinition(suiteName: string, caseNames: readonly string[], steps: readonly Step[]): string {
  const putsRanges = steps.some(({ verb }) => makesHandle(verb)) && steps.some(({ verb }) => RANGE_STEPS.test(verb));
  return `static struct kunit_case scenario_cases[] = {
${caseNames.map((name) => `\tKUNIT_CASE(${name}),\n`).join('')}\t{}
};

static struct kunit_suite scenario_suite = {
	.name = ${cString(suiteName)},
	.init = set_up_case,
${putsRanges ? '\t.exit = freeze_rates,\n' : ''}\t.test_cases = scenario_cases,
};

kunit_test_suite(scenario_suite);

MODULE_DESCRIPTION("KUnit tests for the clk framework");
MODULE_LICENSE("GPL");`;
}

function greatest(steps: readonly Step[], measure: (step: Step) => number): number {
  return steps.reduce((most, step) => Math.max(most, measure(step)), 0);
}

export function exportSuite(file: string, cases: readonly ScenarioCase[], options: ExportOptions = {}): ExportedSuite {
  const stem = identifierPart(options.name ?? basename(file, '.clk'), LONGEST_SUITE_NAME);
  const suiteName = `clk_${stem.replace(/^clk_/, '') || 'scenario'}`;
  const identifiers = new Identifiers(LONGEST_CASE_NAME);
  const named = cases.map(
    (scenarioCase) => [scenarioCase, identifiers.claim('clk_test_', scenarioCase.name, '')] as const,
  );
  const caseNames = named.map(([, name]) => name);
  const steps = cases.flatMap((scenarioCase) => scenarioCase.steps);

  const own = [
    ...named.map(([scenarioCase, name]) => caseFunction(file, scenarioCase, name)),
    plainLines(suiteDefinition(suiteName, caseNames, steps)),
  ];
  const textOf = (lines: readonly CLine[]): string => lines.map(({ text }) => `${text}\n`).join('');
  const { includes, blocks } = supportFor(textOf(own.flat()), {
    MOST_PARENTS:
      greatest(steps, (step) =>
        step.verb === 'clock' ? ((step.keys.parent_data ?? step.keys.parents)?.length ?? 0) : 0,
      ) || 1,
    EVENT_BYTES:
      SPARE_EVENT_BYTES +
      greatest(steps, (step) => Buffer.byteLength(eventsCheckOf(step)?.list.map(eventText).join() ?? '')),
  });
  const head = `${headComment(file, suiteName, steps)}\n${includeLines(includes)}`;
  const lines = [...[head, ...blocks].map(plainLines), ...own].flatMap((block) => [{ text: '' }, ...block]).slice(1);
  return { suiteName, fileName: `${suiteName}_test.c`, lines, text: textOf(lines) };
}
