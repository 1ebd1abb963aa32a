/**
 * The registers of chips on a bus, and what a firmware keeps for each of its clocks, have addresses above all memory.
 * So rules, dumps, writes and waits treat them as they treat any register. tools/linux/agent/c/registers.h agrees.
 */

export const BUSES = ['i2c', 'spi', 'spmi'] as const;
export const FIRMWARES = ['scmi', 'scpi', 'rpi', 'tisci', 'scu', 'zynqmp'] as const;
/** What a firmware has for each clock, in place of registers. */
export const FIRMWARE_FIELDS = [
  'rate',
  'min_rate',
  'max_rate',
  'enabled',
  'parent',
  'duty',
  'level',
  'divider',
  'mode',
  'fraction',
] as const;

const SPACES: readonly string[] = [...BUSES, ...FIRMWARES];

export type Bus = (typeof BUSES)[number];
export type Space = Bus | (typeof FIRMWARES)[number];

const FIRST = 2 ** 52;
const SPACE_SIZE = 2 ** 48;
const BUS_SIZE = 2 ** 40;
/** Of one chip, or of one of a firmware's clocks. */
export const UNIT_SIZE = 2 ** 24;
export const [MOST_BUSES, MOST_UNITS, MOST_REGISTERS] = [SPACE_SIZE / BUS_SIZE, BUS_SIZE / UNIT_SIZE, UNIT_SIZE / 4];

export const isOffMemory = (address: number): boolean =>
  address >= FIRST && address < FIRST + SPACES.length * SPACE_SIZE;

/** Where a chip's registers start. Each takes four addresses, however wide it is. */
export const baseOf = (space: Space, bus: number, unit = 0): number =>
  FIRST + SPACES.indexOf(space) * SPACE_SIZE + bus * BUS_SIZE + unit * UNIT_SIZE;

const isBus = (space: string): boolean => BUSES.some((bus) => bus === space);

/** Such as `i2c0@60+0x1a` or `scmi0@3+rate`. Undefined for an address in memory. */
export function nameOfAddress(address: number): string | undefined {
  if (!isOffMemory(address) || address % 4) return undefined;
  const part = (size: number, count: number): number => Math.floor((address - FIRST) / size) % count;
  const space = SPACES[part(SPACE_SIZE, SPACES.length)] ?? '';
  const [bus, unit, register] = [part(BUS_SIZE, MOST_BUSES), part(UNIT_SIZE, MOST_UNITS), part(4, MOST_REGISTERS)];
  const numbered = `0x${register.toString(16)}`;
  if (isBus(space)) return `${space}${bus}@${unit.toString(16)}+${numbered}`;
  return `${space}${bus}@${unit}+${FIRMWARE_FIELDS[register] ?? numbered}`;
}

/**
 * The address of a chip's register, such as `i2c0@60+0x1a`, or of what a firmware has for a clock, such as
 * `scmi0@3+rate`. Without the `+`, it is the first of them.
 */
export function board_address(name: string): number {
  const [, space = '', bus, unit = '', register = '0'] = /^([a-z][a-z\d]*?)(\d+)@(\w+)(?:\+(\w+))?$/.exec(name) ?? [];
  if (!SPACES.includes(space))
    throw new RangeError(`expected an address such as i2c0@60+0x1a, on one of ${SPACES.join(', ')}`);
  function below(limit: number, digits: string | undefined, what: string): number {
    if (/^(\d+|0x[\da-f]+)$/i.test(digits ?? '') && Number(digits) < limit) return Number(digits);
    throw new RangeError(what);
  }
  const field = isBus(space) ? -1 : (FIRMWARE_FIELDS as readonly string[]).indexOf(register);
  const [whichUnit, whichRegister] = isBus(space)
    ? ['a chip goes by its reg, in hex', `a chip's register is a number below 0x${MOST_REGISTERS.toString(16)}`]
    : [`a firmware's clock goes by its number`, `a firmware's clock has ${FIRMWARE_FIELDS.join(', ')}`];
  const base = baseOf(
    space as Space,
    below(MOST_BUSES, bus, `a bus has a number below ${MOST_BUSES}`),
    below(MOST_UNITS, isBus(space) ? `0x${unit.replace(/^0x/i, '')}` : unit, whichUnit),
  );
  return base + 4 * (field >= 0 ? field : below(MOST_REGISTERS, register, whichRegister));
}
