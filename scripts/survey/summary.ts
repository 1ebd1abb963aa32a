import { vendorOf } from './choose-boards.ts';
import type { Finding } from './survey-board.ts';

/** A driver runs if it registers its clocks on any node of any board. */
function tally(findings: readonly Finding[]): { running: Set<string>; failing: Map<string, string> } {
  const uses = findings.flatMap(({ uses }) => uses);
  const running = new Set(uses.filter(({ cause }) => !cause).map(({ driver }) => driver));
  const failing = uses.filter(({ driver }) => !running.has(driver));
  return { running, failing: new Map(failing.map(({ driver, cause = '' }) => [driver, cause])) };
}

function row(label: string, findings: readonly Finding[]): string {
  const { running, failing } = tally(findings);
  const clocks = findings.reduce((sum, { clocks }) => sum + clocks, 0);
  return `| ${label} | ${findings.length} | ${running.size} of ${running.size + failing.size} | ${clocks} |`;
}

/** A Markdown table by vendor, and then each driver and board that fell short. */
export function summarize(findings: readonly Finding[]): string {
  const vendors = [...new Set(findings.map(({ board }) => vendorOf(board)))].sort();
  const of = (vendor: string): Finding[] => findings.filter(({ board }) => vendorOf(board) === vendor);
  return [
    '| Vendor | Boards | Drivers that register their clocks | Clocks |',
    '|---|---|---|---|',
    ...vendors.map((vendor) => row(vendor, of(vendor))),
    row('All', findings),
    '',
    ...[...tally(findings).failing].map(([driver, cause]) => `${driver}: ${cause}`),
    ...findings.flatMap(({ board, error }) => (error ? [`${board}: ${error}`] : [])),
  ].join('\n');
}
