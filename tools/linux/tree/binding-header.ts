/** The numbers that a header of include/dt-bindings gives to clocks. Nothing in it says whose they are, or that they are clocks. */
import { tokenize } from './c-text/tokens.ts';

export interface Define {
  readonly name: string;
  readonly value: number;
  readonly line: number;
}

/** A bound or a count, which names no clock. */
const BOUND = /(^|_)(NR|NUM|NUMBER|MAX|END|LAST|COUNT|CNT|BASE|OFFSET|START|RESERVED\d*|NONE|INVALID)(_|$)/;
const OTHER_KIND = /(^|_)(S?RST|RESET|BCR|ARES|GDSCR?)(_|$)/;

/** A header lists each provider's clocks, its resets and its domains in turn, each counting up from the start. */
export function runsOfDefines(header: string): Define[][] {
  const [tokens, runs]: [ReturnType<typeof tokenize>, Define[][]] = [tokenize(header), []];
  for (const [at, { text, line }] of tokens.entries()) {
    if (text !== '#define') continue;
    const end = tokens.findIndex((token, index) => index > at && token.text === '\n');
    const [name = '', ...rest] = tokens.slice(at + 1, end).map((token) => token.text);
    const digits = /^\(?(0x[\da-f]+|\d+)u?\)?$/i.exec(rest.join(''))?.[1];
    if (!digits) continue;
    const [value, run] = [Number(digits), runs.at(-1)];
    if (run && value >= (run.at(-1)?.value ?? 0)) run.push({ name, value, line });
    else runs.push([{ name, value, line }]);
  }
  return runs;
}

export const mayNameClock = ({ name }: Define): boolean => !BOUND.test(name) && !OTHER_KIND.test(name);

/** As `IMX8MP_CLK_UART1_ROOT` is for `uart1_root_clk`. */
export function isNameFor({ name }: Define, clock: string): boolean {
  const words = clock.toUpperCase().split(/[^A-Z\d]+/);
  const own = words.filter((word) => word !== '' && !/^(CLK|CLOCK|CK)$/.test(word));
  return own.length > 0 && own.every((word) => name.replaceAll('_', '').includes(word));
}
