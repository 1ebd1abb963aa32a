/** Registers by physical address, for a driver that maps them as it would in C. */
import { checkUlong } from './arguments.ts';
import { oops } from './oops.ts';
import { MemoryRegister, type Register } from './registers.ts';
import { seam } from './seam.ts';
import { stateOnAnyKernel } from './state.ts';

export type PhysAddr = number | bigint;

const PAGE_SIZE = 4096n;
const registers = stateOnAnyKernel(() => new Map<bigint, Register>());

/** What lies at an address where the test has put nothing. On a board it is the board's own register. */
const { registerAt } = seam({ registerAt: (_address: bigint): Register => new MemoryRegister() });

export function toAddress(value: PhysAddr, name: string): bigint {
  return typeof value === 'bigint' ? value : BigInt(checkUlong(value, name));
}

/** Puts a test's own register at an address, until the case ends. Every other address is plain memory. */
export function attachRegister(address: PhysAddr, register: Register): void {
  registers().set(toAddress(address, 'address'), register);
}

/** C's `void __iomem *`: the register at an address, and the way to those after it. */
export class IoMem implements Register {
  readonly #address: bigint;
  readonly #mappedUpTo: bigint;

  constructor(address: bigint, mappedUpTo: bigint) {
    this.#address = address;
    this.#mappedUpTo = mappedUpTo;
  }

  /** `base + offset` */
  at(offset: number): IoMem {
    return new IoMem(this.#address + toAddress(offset, 'offset'), this.#mappedUpTo);
  }

  read(): number {
    return this.#register().read();
  }

  write(value: number): void {
    this.#register().write(value);
  }

  valueOf(): never {
    throw new TypeError('write base.at(offset) where C has base + offset');
  }

  #register(): Register {
    if (this.#address >= this.#mappedUpTo) oops(`page fault: 0x${this.#address.toString(16)} is past the mapping`);
    const register = registers().get(this.#address) ?? registerAt(this.#address);
    registers().set(this.#address, register);
    return register;
  }
}

/** As in the kernel, whole pages are mapped. */
export function ioremap(phys_addr: PhysAddr, size: PhysAddr): IoMem {
  const start = toAddress(phys_addr, 'phys_addr');
  return new IoMem(start, ((start + toAddress(size, 'size') + PAGE_SIZE - 1n) / PAGE_SIZE) * PAGE_SIZE);
}
