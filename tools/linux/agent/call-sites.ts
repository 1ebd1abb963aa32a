/** Finds, in a kernel's code, the calls that c/failing-calls.c can make fail. */
import { readFileSync } from 'node:fs';
import type { FailingCall } from '../../../suites/board/start.ts';
import { pathOfC } from '../build/c-source.ts';
import { type ElfSection, type ElfSymbol, readSections, readSymbols, SHF_EXECINSTR } from '../build/elf.ts';
import { type Frame, Symbolizer } from '../machine/symbolize.ts';
import type { Command } from './commands.ts';
import { type Fallible, fallible, whyCannotFail } from './fallible.ts';

/** An instruction's operand that names a function that can fail. */
interface Reference {
  readonly operand: number;
  readonly callee: Fallible;
  /** The compiled function that it lies in, which may hold others inline. */
  readonly within: ElfSymbol;
}

const [CALL_NEAR, CALL_INDIRECT] = [0xe8, 0xff];

/** `movabs $FUNCTION, %REGISTER`, since user-mode Linux with 64 bits calls everything through a register. */
function targetIn64(code: Buffer, at: number): number | undefined {
  const isMove = ((code[at - 2] ?? 0) & 0xfe) === 0x48 && ((code[at - 1] ?? 0) & 0xf8) === 0xb8;
  return isMove && at + 8 <= code.length && code.readUInt32LE(at + 4) === 0 ? code.readUInt32LE(at) : undefined;
}

function targetIn32(code: Buffer, at: number, start: number): number | undefined {
  return code[at - 1] === CALL_NEAR && at + 4 <= code.length ? start + at + 4 + code.readInt32LE(at) : undefined;
}

/** The length of the call that begins here, if the bytes could be one. Those that only look so are never returned to. */
function callLength(code: Buffer, at: number): number | undefined {
  const [opcode, modrm = 0, index = 0] = code.subarray(at, at + 3);
  if (opcode === CALL_NEAR) return 5;
  if (opcode !== CALL_INDIRECT || (modrm & 0x38) !== 0x10) return undefined;
  const mode = modrm >> 6;
  const isIndexed = mode !== 3 && (modrm & 7) === 4;
  const isAbsolute = mode === 0 && ((isIndexed ? index : modrm) & 7) === 5;
  return 2 + Number(isIndexed) + (mode === 1 ? 1 : mode === 2 || isAbsolute ? 4 : 0);
}

const known = new Map<string, CallSites>();

export class CallSites {
  readonly symbols: readonly ElfSymbol[];
  readonly #sections: readonly ElfSection[];
  readonly #source: Symbolizer;
  readonly #callees = new Map<number, Fallible>();
  readonly #references: Reference[] = [];
  readonly #failing = new Map<string, number[]>();

  private constructor(image: string) {
    const file = readFileSync(image);
    [this.symbols, this.#sections, this.#source] = [readSymbols(file), readSections(file), new Symbolizer(image)];
    const functions = this.symbols.filter(({ section }) => (this.#sections[section]?.flags ?? 0) & SHF_EXECINSTR);
    for (const { name, address } of functions) {
      const callee = fallible(name);
      if (callee) this.#callees.set(address, callee);
    }
    const targetIn = file[4] === 1 ? targetIn32 : targetIn64;
    for (const within of new Map(functions.filter(({ size }) => size).map((one) => [one.address, one])).values()) {
      const code = this.#codeOf(within);
      for (let at = 1; at < code.length; at++) {
        const target = targetIn(code, at, within.address);
        const callee = target === undefined ? undefined : this.#callees.get(target);
        if (callee) this.#references.push({ operand: within.address + at, callee, within });
      }
    }
  }

  /** A kernel's image never changes. Only the last few are kept, since each holds all of its bytes. */
  static of(image: string): CallSites {
    const sites = known.get(image) ?? new CallSites(image);
    known.delete(image);
    known.set(image, sites);
    for (const old of [...known.keys()].slice(0, -4)) known.delete(old);
    return sites;
  }

  calleeAt(address: number): string | undefined {
    return this.#callees.get(address)?.name;
  }

  /** The command that tells of each call from the files that `isWanted` takes. */
  tracing(isWanted: (file: string) => boolean): Command {
    const wanted = this.#inTree(this.#references, isWanted);
    return ['trace_calls', ...wanted.map(({ operand }) => operand)];
  }

  /** The agent answers it with -ENOENT if the caller has no such call. */
  failing({ callee, caller, nth = 1 }: FailingCall): Extract<Command, { 0: 'fail_call' }> {
    const { name, result } = fallible(callee) ?? {};
    if (result === undefined) throw new RangeError(whyCannotFail(callee));
    const key = `${name} ${caller}`;
    const [count = 0, ...rest] = this.#failing.get(key) ?? this.#find(name, caller);
    this.#failing.set(key, [count, ...rest]);
    return ['fail_call', nth, result, count, ...rest];
  }

  /** How many operands there are, those, and the addresses that the caller's calls return to. */
  #find(callee: string | undefined, caller: string): number[] {
    const references = this.#inTree(this.#references.filter((one) => one.callee.name === callee));
    const returns = new Map(
      [...new Set(references.map(({ within }) => within))].map((one) => [one, this.#returnsIn(one)]),
    );
    this.#source.frames([...returns.values()].flat().map((address) => address - 1));
    const isCallers = (address: number): boolean => this.#frameAt(address - 1)?.function === caller;
    for (const [within, all] of returns) returns.set(within, all.filter(isCallers));
    const operands = references.flatMap(({ operand, within }) => (returns.get(within)?.length ? [operand] : []));
    return [operands.length, ...operands, ...[...returns.values()].flat()];
  }

  /** The base kernel has no line numbers, so its own calls are left out. */
  #inTree(references: readonly Reference[], isWanted: (file: string) => boolean = () => true): Reference[] {
    this.#source.frames(references.map(({ within }) => within.address));
    return references.filter(({ within }) => {
      const file = this.#frameAt(within.address)?.file;
      return file !== undefined && isWanted(file);
    });
  }

  #frameAt(address: number): Frame | undefined {
    const isNoDriver = (file: string): boolean =>
      /^(include|arch|\.\.)\//.test(file) || file.startsWith(pathOfC('agent'));
    return this.#source.frames([address]).find(({ file }) => file && !isNoDriver(file));
  }

  #returnsIn(symbol: ElfSymbol): number[] {
    const [code, returns]: [Buffer, number[]] = [this.#codeOf(symbol), []];
    for (let at = 0; at < code.length; at++) {
      const length = callLength(code, at);
      if (length) returns.push(symbol.address + at + length);
    }
    return returns;
  }

  #codeOf({ section, address, size }: ElfSymbol): Buffer {
    const { bytes, address: start } = this.#sections[section] ?? { bytes: Buffer.alloc(0), address };
    return bytes.subarray(address - start, address - start + size);
  }
}
