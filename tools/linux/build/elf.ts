/** The symbols and sections of an x86 object file or program. */

export interface ElfSymbol {
  readonly name: string;
  readonly address: number;
  readonly size: number;
  readonly isDefined: boolean;
  readonly binding: 'local' | 'global' | 'weak';
  /** Its index among the file's sections. */
  readonly section: number;
}

export interface Relocation {
  readonly offset: number;
  readonly type: number;
  /** Its index among the file's symbols. */
  readonly symbol: number;
  /** Absent in a 32-bit file, which has it in the bytes at `offset`. */
  readonly addend?: number;
}

export interface ElfSection {
  readonly name: string;
  readonly flags: number;
  /** 0 in an object file. */
  readonly address: number;
  readonly size: number;
  /** Empty for one that holds only zeros. */
  readonly bytes: Buffer;
  readonly relocations: Relocation[];
}

export const [SHF_ALLOC, SHF_EXECINSTR, SHF_STRINGS] = [0x2, 0x4, 0x20];

const [SHT_SYMTAB, SHT_RELA, SHT_NOBITS, SHT_REL] = [2, 4, 8, 9];
const BINDINGS = ['local', 'global', 'weak'] as const;

/** Where the fields that we need lie, in the file's header, a section's, and a symbol. */
const LAYOUTS = {
  32: { sections: 32, sectionSize: 46, address: 12, offset: 16, size: 20, link: 24, symbol: [16, 4, 8, 12, 14] },
  64: { sections: 40, sectionSize: 58, address: 16, offset: 24, size: 32, link: 40, symbol: [24, 8, 16, 4, 6] },
} as const;

const layoutOf = (file: Buffer) => LAYOUTS[file[4] === 1 ? 32 : 64];

const stringAt = (file: Buffer, at: number): string => file.toString('latin1', at, file.indexOf(0, at));

function headersOf(file: Buffer) {
  const layout = layoutOf(file);
  // The low half of a 64-bit field is enough: user-mode Linux lies below 4 GiB.
  const word = (at: number): number => file.readUInt32LE(at);
  return Array.from({ length: file.readUInt16LE(layout.sectionSize + 2) }, (_, index) => {
    const at = word(layout.sections) + index * file.readUInt16LE(layout.sectionSize);
    return {
      name: word(at),
      type: word(at + 4),
      flags: word(at + 8),
      address: word(at + layout.address),
      offset: word(at + layout.offset),
      size: word(at + layout.size),
      link: word(at + layout.link),
      info: word(at + layout.link + 4),
    };
  });
}

export function readSymbols(file: Buffer): ElfSymbol[] {
  const headers = headersOf(file);
  const table = headers.find(({ type }) => type === SHT_SYMTAB);
  if (table === undefined) return [];
  const names = headers[table.link]?.offset ?? 0;
  const [entrySize, address, size, info, sectionAt] = layoutOf(file).symbol;
  return Array.from({ length: table.size / entrySize }, (_, index) => {
    const at = table.offset + index * entrySize;
    const section = file.readUInt16LE(at + sectionAt);
    return {
      name: stringAt(file, names + file.readUInt32LE(at)),
      address: file.readUInt32LE(at + address),
      size: file.readUInt32LE(at + size),
      isDefined: section !== 0,
      binding: BINDINGS[file.readUInt8(at + info) >> 4] ?? 'local',
      section,
    };
  });
}

export function readSections(file: Buffer): ElfSection[] {
  const headers = headersOf(file);
  const names = headers[file.readUInt16LE(layoutOf(file).sectionSize + 4)]?.offset ?? 0;
  const sections = headers.map(
    ({ name, type, flags, address, offset, size }): ElfSection => ({
      name: stringAt(file, names + name),
      flags,
      address,
      size,
      bytes: file.subarray(offset, type === SHT_NOBITS ? offset : offset + size),
      relocations: [],
    }),
  );
  const word = (at: number): number => file.readUInt32LE(at);
  for (const { type, offset, size, info } of headers.filter(({ type }) => type === SHT_REL || type === SHT_RELA))
    for (let at = offset; at < offset + size; at += type === SHT_REL ? 8 : 24)
      sections[info]?.relocations.push(
        type === SHT_REL
          ? { offset: word(at), type: word(at + 4) & 0xff, symbol: word(at + 4) >>> 8 }
          : {
              offset: word(at),
              type: word(at + 8),
              symbol: word(at + 12),
              addend: Number(file.readBigInt64LE(at + 16)),
            },
      );
  return sections;
}
