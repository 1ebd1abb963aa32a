/** The symbols of an x86 object file or program. */

export interface ElfSymbol {
  readonly name: string;
  readonly address: number;
  readonly size: number;
  readonly isDefined: boolean;
  readonly binding: 'local' | 'global' | 'weak';
}

const SYMBOL_TABLE = 2;
const BINDINGS = ['local', 'global', 'weak'] as const;

/** Where the fields that we need lie, in the file's header, a section's, and a symbol. */
const LAYOUTS = {
  32: { sections: 32, sectionSize: 46, offset: 16, size: 20, link: 24, symbol: [16, 4, 8, 12, 14] },
  64: { sections: 40, sectionSize: 58, offset: 24, size: 32, link: 40, symbol: [24, 8, 16, 4, 6] },
} as const;

export function readSymbols(file: Buffer): ElfSymbol[] {
  const layout = LAYOUTS[file[4] === 1 ? 32 : 64];
  // The low half of a 64-bit field is enough: user-mode Linux lies below 4 GiB.
  const word = (at: number): number => file.readUInt32LE(at);
  const sections = Array.from(
    { length: file.readUInt16LE(layout.sectionSize + 2) },
    (_, index) => word(layout.sections) + index * file.readUInt16LE(layout.sectionSize),
  );
  const table = sections.find((section) => word(section + 4) === SYMBOL_TABLE);
  if (table === undefined) return [];
  const names = word((sections[word(table + layout.link)] ?? 0) + layout.offset);
  const [entrySize, address, size, info, section] = layout.symbol;
  return Array.from({ length: word(table + layout.size) / entrySize }, (_, index) => {
    const at = word(table + layout.offset) + index * entrySize;
    const name = names + word(at);
    return {
      name: file.toString('latin1', name, file.indexOf(0, name)),
      address: word(at + address),
      size: word(at + size),
      isDefined: file.readUInt16LE(at + section) !== 0,
      binding: BINDINGS[file.readUInt8(at + info) >> 4] ?? 'local',
    };
  });
}
