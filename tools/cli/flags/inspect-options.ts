import type { InferredOptionTypes } from 'yargs';
import { InputError } from '../../../framework/input/input-error.ts';
import type { Inspection } from '../../run/worker/protocol.ts';
import { lastOf } from './option-values.ts';

const ADDRESS = /^(?:(?<host>\[.*\]|[^:]*[^:\d][^:]*)(?::(?<port>\d+))?|:?(?<alone>\d+))?$/;
const [DEFAULT_HOST, DEFAULT_PORT, LAST_PORT] = ['127.0.0.1', 9229, 65535];

const flag = { type: 'string', coerce: lastOf, group: 'Debugging, with no timeout:' } as const;

export const INSPECT_FLAGS = {
  inspect_brk: {
    ...flag,
    describe: `Wait for a debugger, and stop before the suites load. =[HOST:]PORT [default: ${DEFAULT_PORT}]`,
  },
  inspect: { ...flag, describe: 'The same, without waiting or stopping' },
} as const;

/** As in Node, the address follows only an `=`, so a bare flag must not take the next word for one. */
export function withBareInspectFlagFilled(word: string): string {
  return /^--inspect(_brk)?$/.test(word) ? `${word}=${DEFAULT_PORT}` : word;
}

export function inspectionOf({
  inspect,
  inspect_brk,
}: InferredOptionTypes<typeof INSPECT_FLAGS>): Inspection | undefined {
  const address = inspect_brk ?? inspect;
  if (address === undefined) return undefined;
  const parts = ADDRESS.exec(address)?.groups;
  const port = Number(parts?.port ?? parts?.alone ?? DEFAULT_PORT);
  if (!parts || port > LAST_PORT)
    throw new InputError(`"${address}" is no address for a debugger: write PORT or HOST:PORT`);
  return { host: parts.host?.replace(/^\[|\]$/g, '') ?? DEFAULT_HOST, port, waits: inspect_brk !== undefined };
}
