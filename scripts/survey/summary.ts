import { vendorOf } from './choose-boards.ts';
import type { BoardSurvey } from './survey-board.ts';

/** A driver runs if it registers its clocks on any node of any board. */
function tally(surveys: readonly BoardSurvey[]): { running: Set<string>; failing: Map<string, string> } {
  const uses = surveys.flatMap(({ uses }) => uses);
  const running = new Set(uses.filter(({ cause }) => !cause).map(({ driver }) => driver));
  const failing = uses.filter(({ driver }) => !running.has(driver));
  return { running, failing: new Map(failing.map(({ driver, cause = '' }) => [driver, cause])) };
}

function row(label: string, surveys: readonly BoardSurvey[]): string {
  const { running, failing } = tally(surveys);
  const clocks = surveys.reduce((sum, { clocks }) => sum + clocks, 0);
  return `| ${label} | ${surveys.length} | ${running.size} of ${running.size + failing.size} | ${clocks} |`;
}

/** A Markdown table by vendor, and then each driver and board that fell short. */
export function summarize(surveys: readonly BoardSurvey[]): string {
  const vendors = [...new Set(surveys.map(({ board }) => vendorOf(board)))].sort();
  const of = (vendor: string): BoardSurvey[] => surveys.filter(({ board }) => vendorOf(board) === vendor);
  return [
    '| Vendor | Boards | Drivers that register their clocks | Clocks |',
    '|---|---|---|---|',
    ...vendors.map((vendor) => row(vendor, of(vendor))),
    row('All', surveys),
    '',
    ...[...tally(surveys).failing].map(([driver, cause]) => `${driver}: ${cause}`),
    ...surveys.flatMap(({ board, error }) => (error ? [`${board}: ${error}`] : [])),
  ].join('\n');
}
