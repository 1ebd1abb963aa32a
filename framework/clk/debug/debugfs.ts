/** The text of the files in /sys/kernel/debug/clk. As there, reading one asks the drivers and refreshes the cache. */
import { formatUlong, toInt, toUint } from '../../kernel/integers.ts';
import type { ClkHw } from '../contracts.ts';
import { isEnabled } from '../gating/gating.ts';
import { whileAllAwake } from '../gating/power.ts';
import { of_clk_get_parent_name } from '../lookup/of-consumers.ts';
import { parentAt } from '../parents/inputs.ts';
import { currentAccuracy, currentRate } from '../rates/recalc.ts';
import { limitsOf } from '../rates/requests.ts';
import type { Core, Input } from '../tree/core.ts';
import { coreOf, registry, topClocks } from '../tree/registry.ts';
import { scaledDuty } from '../waveform/duty-cycle.ts';
import { readPhase } from '../waveform/phase.ts';

const DUTY_SCALE = 100_000;
const INDENT = 3;
const NAME_WIDTH = 35;
const CONSUMER_COLUMN = 105;

const SUMMARY_HEADING = [
  '                                 enable  prepare  protect                                duty  hardware                            connection\n',
  '   clock                          count    count    count        rate   accuracy phase  cycle    enable   consumer                         id\n',
  `${'-'.repeat(141)}\n`,
].join('');

/** As `%-*s` pads: by bytes, and ignoring the sign of the width. */
function pad(value: string | number, width: number): string {
  return value + ' '.repeat(Math.max(0, Math.abs(width) - Buffer.byteLength(String(value))));
}

function hardwareState(core: Core): string {
  if (core.ops.is_enabled) return isEnabled(core) ? 'Y' : 'N';
  return core.ops.enable ? '?' : 'Y';
}

function summaryRows(core: Core, level: number): string {
  const indent = ' '.repeat(level * INDENT);
  const [rate, accuracy, phase] = [currentRate(core), currentAccuracy(core), readPhase(core)];
  const columns = [
    indent,
    pad(core.name, NAME_WIDTH - indent.length),
    pad(core.enableCount, 7),
    pad(core.prepareCount, 8),
    pad(toInt(core.protectCount), 8),
    pad(formatUlong(rate), 11),
    pad(formatUlong(accuracy), 10),
    phase < 0 ? '-----' : pad(phase, 5),
    pad(scaledDuty(core, DUTY_SCALE), 6),
    `    ${hardwareState(core)} `,
  ];
  const consumers = [...core.consumers]
    .reverse()
    .map(
      ({ devId, conId }) => `${indent}  ${pad(devId ?? 'deviceless', 30)}  ${pad(conId ?? 'no_connection_id', 25)}\n`,
    );
  let rows = columns.join(' ') + consumers.join(' '.repeat(CONSUMER_COLUMN));
  for (const child of core.children) rows += summaryRows(child, level + 1);
  return rows;
}

function dumpEntry(core: Core): string {
  const { min_rate, max_rate } = limitsOf(core);
  const [rate, accuracy, phase] = [currentRate(core), currentAccuracy(core), readPhase(core)];
  const fields = [
    `"enable_count": ${core.enableCount}`,
    `"prepare_count": ${core.prepareCount}`,
    `"protect_count": ${toInt(core.protectCount)}`,
    `"rate": ${formatUlong(rate)}`,
    `"min_rate": ${formatUlong(min_rate)}`,
    `"max_rate": ${formatUlong(max_rate)}`,
    `"accuracy": ${formatUlong(accuracy)}`,
    ...(phase < 0 ? [] : [`"phase": ${phase}`]),
    `"duty_cycle": ${toUint(scaledDuty(core, DUTY_SCALE))}`,
  ];
  let entry = `"${core.name}": { ${fields.join(',')}`;
  for (const child of core.children) entry += `,${dumpEntry(child)}`;
  return `${entry}}`;
}

/** If a provider fails to wake, the kernel's read fails and there is no text. */
function read(render: () => string): string {
  let text = '';
  whileAllAwake(() => {
    text = render();
  });
  return text;
}

function summary(tops: Core[]): string {
  return SUMMARY_HEADING + tops.map((top) => summaryRows(top, 0)).join('');
}

function dump(tops: Core[]): string {
  return `{${tops.map(dumpEntry).join(',')}}\n`;
}

export function clk_summary(): string {
  return read(() => summary(topClocks()));
}

export function clk_orphan_summary(): string {
  return read(() => summary([...registry().parentless]));
}

export function clk_dump(): string {
  return read(() => dump(topClocks()));
}

export function clk_orphan_dump(): string {
  return read(() => dump([...registry().parentless]));
}

function describeAbsent({ node }: Core, { name, fwName, index }: Input): string {
  if (name !== null) return name;
  if (fwName !== null) return `<${fwName}>(fw)`;
  return (index >= 0 ? of_clk_get_parent_name(node, index) : null) ?? '(missing)';
}

export function clk_possible_parents(hw: ClkHw): string {
  const core = coreOf(hw);
  const names = core.inputs.map((input, index) => parentAt(core, index)?.name ?? describeAbsent(core, input));
  return `${names.join(' ')}\n`;
}
