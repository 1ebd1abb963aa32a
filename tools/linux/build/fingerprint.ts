/** Tells whether two objects hold the same code and data, whatever the order and the private names of their parts. */

import { createHash } from 'node:crypto';
import type { WordSize } from '../settings.ts';
import { pathOfC } from './c-source.ts';
import type { Unit } from './compile.ts';
import { type ElfSection, type Relocation, readSections, readSymbols, SHF_ALLOC, SHF_STRINGS } from './elf.ts';

/** What the compiler makes for one function or variable, which matters only if something refers to it. */
const OWN_SECTION = /^\.(text|data|bss|rodata)(\.(?!\.)|$)/;
const NO_CODE = /^\.(eh_frame|note|discard)/;

/** The same file, compiled to be compared and never run. The compiler leaves its preprocessed text beside the object. */
export function forFingerprint(unit: Unit, bits: WordSize): Unit {
  const flags = [
    ...(unit.flags ?? []).filter((flag) => !/^(-g|-fsanitize|-include.*instrument\.h$|--coverage)/.test(flag)),
    ...(bits === 32 ? ['-m32', '-mcmodel=32'] : ['-m64']),
    ...['-w', '-ffunction-sections', '-fdata-sections', '-save-temps=obj'],
  ];
  return { ...unit, flags: ['-include', pathOfC('build/c/fingerprint.h'), ...flags] };
}

export interface Naming {
  /** What each global symbol is to be called. */
  readonly renames?: ReadonlyMap<string, string>;
  /** Global symbols that nothing outside the object refers to. */
  readonly unused?: ReadonlySet<string>;
}

/** Walks from all that the rest of the kernel can see, and numbers the sections as it meets them. */
export function fingerprintOf(object: Buffer, { renames, unused }: Naming = {}): string {
  const [sections, symbols] = [readSections(object), readSymbols(object)];
  const hash = createHash('sha256');
  const met = new Map<ElfSection, number>();
  const nameOf = (name: string): string => renames?.get(name) ?? name;
  const numberOf = (section: ElfSection): number => met.get(section) ?? met.set(section, met.size).size - 1;

  function targetOf({ symbol: index, offset, addend }: Relocation, { bytes }: ElfSection): string {
    const symbol = symbols[index];
    const section = symbol?.isDefined ? sections[symbol.section] : undefined;
    const at = (symbol?.address ?? 0) + (addend ?? bytes.readInt32LE(offset));
    if (!section) return `${nameOf(symbol?.name ?? '')}+${at}`;
    if (!(section.flags & SHF_STRINGS) || at < 0 || at >= section.size) return `#${numberOf(section)}+${at}`;
    return JSON.stringify(section.bytes.toString('latin1', at, section.bytes.indexOf(0, at)));
  }

  const globals = symbols
    .filter(({ name, isDefined, binding }) => isDefined && binding !== 'local' && !unused?.has(name))
    .map((symbol) => ({ ...symbol, name: nameOf(symbol.name) }));
  const byName = (a: { name: string }, b: { name: string }): number => a.name.localeCompare(b.name);
  for (const { name, binding, section, address } of globals.sort(byName)) {
    const home = sections[section];
    hash.update(`${name} ${binding} ${home && numberOf(home)} ${address}\n`);
  }
  // Tables that the linker gathers, such as the initcalls.
  const gathered = sections.filter(
    ({ name, flags }) =>
      (flags & SHF_ALLOC || name === '.export_symbol') && !OWN_SECTION.test(name) && !NO_CODE.test(name),
  );
  for (const section of gathered.sort(byName)) hash.update(`${section.name} ${numberOf(section)}\n`);
  for (const section of met.keys()) {
    const bytes = Buffer.from(section.bytes);
    hash.update(`${section.flags} ${section.size}\n`);
    for (const relocation of section.relocations) {
      hash.update(`${relocation.offset} ${relocation.type} ${targetOf(relocation, section)}\n`);
      if (relocation.addend === undefined) bytes.writeInt32LE(0, relocation.offset);
    }
    hash.update(bytes);
  }
  return hash.digest('hex');
}

/** The lines of one file that left some text in the preprocessor's output. */
export function linesPreprocessed(output: string, file: string): Set<number> {
  const lines = new Set<number>();
  let [isInFile, line] = [false, 0];
  for (const text of output.split('\n')) {
    const [, number, path] = text[0] === '#' ? (/^# (\d+) "(.*)"/.exec(text) ?? []) : [];
    if (path !== undefined) [isInFile, line] = [`/${path}`.endsWith(`/${file}`), Number(number) - 1];
    else if (isInFile && text.trim()) lines.add(line);
    line++;
  }
  return lines;
}
