/** `void __iomem *`. The register stays the test's own object, and each access to it is a callback. */
import type { Register } from '../../../../framework/kernel/registers.ts';
import { declareConstant } from '../c-table.ts';
import { sessionState } from '../session.ts';
import { callback, native } from './functions.ts';
import { objectType } from './objects.ts';
import { ADDRESS, BITS, UINT, VOID } from './scalars.ts';

const MOST_REGISTERS = declareConstant('TEST_REGISTERS');
const BYTES = 4;

const openWindow = native(
  'read_test_register = $0, write_test_register = $1, test_registers()',
  ADDRESS,
  callback(BITS, UINT),
  callback(VOID, UINT, UINT),
);
const readl = native('readl', UINT, ADDRESS);
const writel = native('writel', VOID, BITS, ADDRESS);

const windows = sessionState((session) => {
  const registers: Register[] = [];
  const read = (number: number): number | undefined => registers[number]?.read();
  const write = (number: number, value: number): void => registers[number]?.write(value);
  return { registers, start: openWindow(session, read, write) };
});

export const REGISTER = objectType<Register>({
  send(session, register, table) {
    const { registers, start } = windows(session);
    if (registers.length === Number(session.connection.constant(MOST_REGISTERS)))
      throw new RangeError(`a case can give a real kernel at most ${registers.length} registers`);
    table.add(register, start + BigInt(BYTES * (registers.push(register) - 1)));
  },
  receive: (session, address, table) =>
    table.add(
      { read: () => readl(session.innermost, address), write: (value) => writel(session.innermost, value, address) },
      address,
    ),
});
