/** What a driver's C says of itself, as far as its text tells without compiling it. */
import { type Firmware, firmwareIn } from './firmware.ts';

export interface SourceFacts {
  /** Each devicetree `compatible` that it matches, followed by the options of the `#if`s around it. */
  readonly matches: readonly (readonly [compatible: string, ...options: string[]])[];
  /** The functions and variables that it may give to other files. */
  readonly defines: readonly string[];
  /** The names of the devices that it binds to, if it matches no `compatible` and waits for another driver to make them. */
  readonly devices: readonly string[];
  /** The names in its table for I2C or SPI, where a node also matches by its `compatible` without the vendor. */
  readonly ids: readonly string[];
  /** What it reaches its chip through, if that is not memory. */
  readonly talksTo?: string;
  /** The one that it talks to, if that is simulated. */
  readonly firmware?: Firmware;
}

/** Raise it with any change to what `scanSource` finds, since its findings are kept on disk. */
export const SCAN_VERSION = 22;

const COMMENT = /"(?:[^"\\\n]|\\.)*"|\/\*[\s\S]*?\*\/|\/\/.*/g;
/** `.compatible = "x"`, the second argument of a CLK_OF_DECLARE, or a vendor's own macro with `"vendor,chip"` in it. */
const MATCH =
  /^[ \t]*#[ \t]*(if|elif|else|endif)(.*)|\.compatible\s*=\s*"([^"]+)"|OF_DECLARE\w*\(\s*\w+\s*,\s*"([^"]+)"|\b[A-Z][A-Z_\d]+\([^()";]*"([a-z][\w-]*,[\w.,+-]+)"/gm;
const DEFINITION = /^(?!static|extern|typedef|#)(?:[\w*]+[ \t*]+)*?(\w+)(?:\(|(?:\[\w*\])*(?: +__\w+)*(?: =|;))/gm;
const NOT_A_DRIVERS = new Set(['syscon', 'simple-mfd', 'simple-bus']);

const LINKS: readonly (readonly [sign: RegExp, what: string])[] = [
  [/\bstruct i2c_driver\b/, 'I2C'],
  [/\bstruct spi_driver\b/, 'SPI'],
  [/#include <linux\/(firmware\/|sc[mp]i_protocol|mailbox_client|soc\/qcom\/(smd-)?rpm|soc\/ti\/ti_sci)/, 'firmware'],
  [/#include <(soc\/(qcom\/rpmh|bcm2835\/raspberrypi|tegra\/bpmp)|linux\/mfd\/qcom_rpm)/, 'firmware'],
];

function matchesIn(code: string): SourceFacts['matches'] {
  const conditions: string[][] = [];
  const matches: [string, ...string[]][] = [];
  for (const [, directive, condition = '', ...texts] of code.matchAll(MATCH)) {
    if (directive && directive !== 'if') conditions.pop();
    if (directive && directive !== 'endif')
      conditions.push(/^ndef|!/.test(condition) ? [] : (condition.match(/\bCONFIG_\w+/g) ?? []));
    const compatible = texts.find(Boolean);
    if (compatible && !NOT_A_DRIVERS.has(compatible)) matches.push([compatible, ...conditions.flat()]);
  }
  return matches;
}

export const withoutComments = (text: string): string =>
  text.replace(COMMENT, (found) => (found.startsWith('"') ? found : ''));
const stringsIn = (code: string): string[] => [...code.matchAll(/"((?:[^"\\\n]|\\.)*)"/g)].map(([, text = '']) => text);

/**
 * The strings that a driver has for one `compatible`, among which are the names of the devices that it makes: those
 * in the data of that match, or all of the file's if that has none.
 */
export function stringsFor(text: string, compatible: string): string[] {
  const code = withoutComments(text);
  const [, data] = /^[^}]*?\.data\s*=\s*&?(\w+)/.exec(code.split(`"${compatible}"`)[1] ?? '') ?? [];
  const [definition] = (data && new RegExp(`\\b${data}(\\[\\])? = \\{[^;]*`).exec(code)) || [];
  const own = stringsIn(definition ?? '');
  return own.length > 0 ? own : stringsIn(code);
}

/** Leaves out the tables with which a driver only finds some other device's node. */
function withoutLookUps(code: string): string {
  const names = [...code.matchAll(/of_find_matching_node\w*\(\s*\w+,\s*(\w+)/g)].map(([, name]) => name);
  const isBound = (name?: string): boolean => new RegExp(`of_match_table\\s*=[^,]*\\b${name}\\b`).test(code);
  const bindsOthers = /of_match_table|OF_DECLARE/.test(code);
  return code.replace(/\bof_device_id (\w+)\[\][^;]*/g, (table, name) =>
    bindsOthers && names.includes(name) && !isBound(name) ? '' : table,
  );
}

function devicesIn(code: string): string[] {
  if (/of_match_table|OF_DECLARE/.test(code)) return [];
  const tables = (code.match(/\bstruct platform_(driver|device_id) [^;(]*=[^;]*/g) ?? []).join();
  const macros = [...code.matchAll(/^#define\s+(\w+)\s+"(.*)"/gm)].filter(([, name]) => tables.includes(`= ${name},`));
  return [...new Set([...stringsIn(tables), ...macros.map(([, , text = '']) => text)])];
}

/** Spells out each `compatible` that is a macro. `read` gives a header's text, by its path from the top of the tree. */
export function withCompatiblesSpelt(text: string, read: (path: string) => string): string {
  return text.replace(/(?<=\.compatible\s*=\s*|OF_DECLARE\w*\(\s*\w+\s*,\s*)[A-Z][A-Z\d_]+\b/g, (macro) => {
    const headers = [...text.matchAll(/^#include [<"](dt-bindings\/[^">]+)/gm)].map(([, path]) =>
      read(`include/${path}`),
    );
    return new RegExp(`^#define\\s+${macro}\\s+(".*")`, 'm').exec([text, ...headers].join('\n'))?.[1] ?? macro;
  });
}

export function scanSource(text: string): SourceFacts {
  const code = withoutComments(text);
  const devices = devicesIn(code);
  const defined = [...code.replace(/^(static\b[^(=;{\n]*)\n/gm, '$1 ').matchAll(DEFINITION)].map(
    ([, name = '']) => name,
  );
  const exported = code.match(/(?<=^EXPORT_SYMBOL\w*\()\w+/gm) ?? [];
  return {
    // A driver that is bound by name can only be looking at its parent's `compatible`.
    matches: devices.length > 0 ? [] : matchesIn(withoutLookUps(code)),
    devices,
    ids: stringsIn((code.match(/\bstruct (i2c|spi)_device_id [^;(]*=[^;]*/g) ?? []).join()),
    defines: [...new Set([...defined.filter((name) => /[a-z]/.test(name) && !name.endsWith('initcall')), ...exported])],
    firmware: firmwareIn(code),
    talksTo: LINKS.find(([sign]) => sign.test(code))?.[1],
  };
}
