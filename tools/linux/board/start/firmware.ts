/** What a simulated firmware has to say of its clocks before any driver starts. */
import { GHZ, KHZ, MHZ } from '../../../../framework/kernel/units.ts';
import type { DeviceNode } from '../../../../framework/of/live/device-node.ts';
import { baseOf, FIRMWARE_FIELDS, MOST_UNITS, UNIT_SIZE } from '../../../../suites/board/addresses.ts';
import type { Command } from '../../agent/commands.ts';
import { type Firmware, isFirmware } from '../../tree/firmware.ts';
import type { Candidate } from '../../tree/match-drivers.ts';
import type { Section } from '../hardware/rules.ts';
import { clocksOf, USUAL_RATE } from './stand-ins.ts';

type Fields = Partial<Record<(typeof FIRMWARE_FIELDS)[number], number>>;

/** What any firmware here can do. Its steps are 1 Hz, but for a vote to RPMh. */
export const FIRMWARE_RATES = { least: KHZ, most: 4 * GHZ, coarsestStep: 40 * KHZ };

const USUAL: Fields = { rate: USUAL_RATE, min_rate: FIRMWARE_RATES.least, max_rate: FIRMWARE_RATES.most, duty: 50 };
const OWN: Partial<Record<Firmware, Fields>> = {
  rpi: { rate: 500 * MHZ, min_rate: 100 * MHZ, max_rate: 1500 * MHZ, enabled: 1 },
  zynqmp: { divider: 0x0002_0005 },
};
/** As c/firmware.c has room for. */
const MOST_NAMES = 1024;

/** As rules, which a register's given value wins over. */
function fieldsOf(base: number, first: number, count: number, fields: Fields): Command[] {
  const start = base + first * UNIT_SIZE;
  return FIRMWARE_FIELDS.flatMap((field, at): Command[] => {
    const value = fields[field];
    return value === undefined ? [] : [['rule', 'fill', start + 4 * at, start + count * UNIT_SIZE, UNIT_SIZE, value]];
  });
}

/** For a firmware that lists its clocks. Its C adds some after the `count` that the board uses, and this starts those. */
const EXTRAS: Partial<Record<Firmware, (base: number, count: number) => Command[]>> = {
  scmi: (base, count) => fieldsOf(base, count, 1, { parent: count + 1 }),
  zynqmp: (base, count) => [
    ...fieldsOf(base, count, 1, { divider: 45, enabled: 1 }),
    ...fieldsOf(base, count + 1, 1, { divider: 48, enabled: 1 }),
  ],
};

/** Those that a stand-in would have, by number. One that the board does not use is a gap. */
function listedClocks(node: DeviceNode, prefix: string, asked: readonly number[][], sections: readonly Section[]) {
  const clocks = clocksOf(node, asked.length > 0 ? asked : [[0]], sections).flatMap(
    ({ name, rate, cells: [id], isNamed }) =>
      id !== undefined && id < MOST_NAMES ? [{ id, rate, name: isNamed ? name : `${prefix}_clk${id}` }] : [],
  );
  const count = Math.max(-1, ...clocks.map(({ id }) => id)) + 1;
  return Array.from({ length: count }, (_, id) => clocks.find((clock) => clock.id === id));
}

/** `all` are the board's candidates, among which firmwares of one kind are numbered. */
export function firmwareCommands(
  { node, link }: Candidate,
  all: readonly Candidate[],
  asked: ReadonlyMap<DeviceNode, number[][]>,
  sections: readonly Section[],
): Command[] {
  if (!isFirmware(link)) return [];
  if (link === 'qcom') return [['firmware', node.path, link, 0]];
  const number = link === 'scmi' ? all.filter((one) => one.link === link).findIndex((one) => one.node === node) : 0;
  const base = baseOf(link, number);
  const extras = EXTRAS[link];
  const clocks = extras ? listedClocks(node, `${link}${number}`, asked.get(node) ?? [], sections) : [];
  return [
    ...fieldsOf(base, 0, MOST_UNITS, { ...USUAL, ...OWN[link] }),
    ...clocks.flatMap((one) => (one && one.rate !== USUAL_RATE ? fieldsOf(base, one.id, 1, { rate: one.rate }) : [])),
    ...(extras?.(base, clocks.length) ?? []),
    ['firmware', node.path, link, base, ...clocks.map((one) => one?.name ?? '')],
  ];
}
