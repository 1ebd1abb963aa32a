/** The C that a scenario run adds to drivers/clk, so that it can make every check. */

import { PROBE_HEADERS } from '../../../scenario/export/export-suite.ts';
import { readSupport } from '../../../scenario/export/support.ts';

const STEP_MARK = 'kunit-ts: step on line ';

/** For the end of clk.c. */
export function probeSource(): string {
  return `\n${readSupport('probe.c')}`;
}

/** The headers that the probe and the probed suites include, by their names in drivers/clk. */
export function probeHeaders(): { fileName: string; text: string }[] {
  return Object.entries(PROBE_HEADERS).map(([fileName, ours]) => ({ fileName, text: readSupport(ours) }));
}

/** The scenario's line, if this line of the kernel's log tells of a step that begins. */
export function markedStep(text: string): number | undefined {
  const at = text.indexOf(STEP_MARK);
  return at < 0 ? undefined : Number.parseInt(text.slice(at + STEP_MARK.length), 10);
}
