import { describeEngine } from '../../../kunit/ktap/origin.ts';
import { noCounts, total } from '../../../kunit/ktap/tally.ts';
import { CI_COMMANDS } from '../../io/inert.ts';
import { printable } from '../../io/printable.ts';
import { failureMessage } from './failure-message.ts';
import { type ResultNode, type ResultTree, visit } from './result-tree.ts';

const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
const MARKUP = new RegExp(`[&<>"\\t]|${CI_COMMANDS.source}`, 'g');

/** XML 1.0 has no way to write most control characters, lone surrogates or the two non-characters. */
function escapeXml(line: string): string {
  return printable(line)
    .replace(/[\p{Surrogate}\ufffe\uffff]/gu, '\ufffd')
    .replace(MARKUP, (character) => ENTITIES[character] ?? `&#${character.charCodeAt(0)};`);
}

function attributes(values: Readonly<Record<string, string | number | undefined>>): string {
  return Object.entries(values)
    .map(([key, value]) => (value === undefined ? '' : ` ${key}="${escapeXml(String(value))}"`))
    .join('');
}

function element(tag: string, message: string | undefined, lines: readonly string[] = []): string {
  const start = `      <${tag}${attributes({ message })}`;
  return lines.length > 0 ? `${start}>${lines.map(escapeXml).join('\n')}</${tag}>\n` : `${start}/>\n`;
}

const seconds = (ms: number | undefined): string | undefined => (ms === undefined ? undefined : (ms / 1000).toFixed(3));

function verdict(test: ResultNode): string {
  if (test.status === 'passed') return '';
  if (test.status === 'skipped') return element('skipped', test.reason || undefined);
  return element(test.status === 'failed' ? 'failure' : 'error', failureMessage(test), test.log);
}

function testCase(test: ResultNode, classname: string): string {
  const { name, location, notices } = test;
  const start = `    <testcase${attributes({ name, classname, ...location, time: seconds(test.durationMs) })}`;
  const body = verdict(test) + (notices?.length ? element('system-out', undefined, notices) : '');
  return body ? `${start}>\n${body}    </testcase>\n` : `${start}/>\n`;
}

function countsOf(nodes: readonly ResultNode[]): Record<string, number> {
  const counts = noCounts();
  visit(nodes, ({ isCounted, status }) => {
    if (isCounted) counts[status]++;
  });
  return { tests: total(counts), failures: counts.failed, errors: counts.crashed, skipped: counts.skipped };
}

function duration({ durationMs, children = [] }: ResultNode): number | undefined {
  const known = durationMs === undefined ? children.flatMap((child) => duration(child) ?? []) : [durationMs];
  return known.length > 0 ? known.reduce((sum, ms) => sum + ms) : undefined;
}

/** JUnit has no place for trouble outside a test, so each error becomes one. */
function errorSuite({ errors, origins }: ResultTree): ResultNode {
  const children = errors.map(
    (error, index): ResultNode => ({
      name: `error ${index + 1}`,
      status: 'crashed',
      log: error.split('\n'),
      isCounted: true,
    }),
  );
  return { name: 'kunit', status: 'crashed', log: [], children, isCounted: false, engine: origins.current };
}

/** Gives `name`, then `name (2)` and so on. GitLab keeps only the first test of a name. */
function uniqueNames(): (name: string, scope?: string) => string {
  const uses = new Map<string, number>();
  return function unique(name, scope = ''): string {
    // Names that differ may be written alike.
    const key = `${escapeXml(scope)}<${escapeXml(name)}`;
    const use = (uses.get(key) ?? 0) + 1;
    uses.set(key, use);
    return use === 1 ? name : unique(`${name} (${use})`, scope);
  };
}

function properties({ engine }: ResultNode): string {
  if (!engine) return '';
  return `    <properties>\n      <property${attributes({ name: 'engine', value: describeEngine(engine) })}/>\n    </properties>\n`;
}

/**
 * Many readers cannot nest suites, so a deeper group shows in its tests' `classname`.
 * `strict` leaves out the attributes that the schema of Jenkins's xUnit plugin does not allow.
 */
export function writeJunit(tree: ResultTree, write: (text: string) => void, strict = false): void {
  const suites = tree.errors.length > 0 ? [...tree.suites, errorSuite(tree)] : tree.suites;
  const [suiteName, caseName] = [uniqueNames(), uniqueNames()];
  const totals = { name: 'KUnit', ...countsOf(suites), ...(strict && { skipped: undefined }) };
  write(`<?xml version="1.0" encoding="UTF-8"?>\n<testsuites${attributes(totals)}>\n`);
  for (const suite of suites) {
    const header = { name: suiteName(suite.name), ...countsOf([suite]), time: seconds(duration(suite)) };
    write(`  <testsuite${attributes(header)}>\n${properties(suite)}`);
    const groupOutput: string[] = [];
    visit([suite], (node, groups) => {
      if (node.isCounted) {
        const classname = groups.join('.') || suite.name;
        const location = strict ? undefined : node.location;
        write(testCase({ ...node, name: caseName(node.name, classname), location }, classname));
      } else for (const line of [...node.log, ...(node.notices ?? [])]) groupOutput.push(line);
    });
    if (groupOutput.length > 0) write(element('system-out', undefined, groupOutput).slice(2));
    write('  </testsuite>\n');
  }
  write('</testsuites>\n');
}
