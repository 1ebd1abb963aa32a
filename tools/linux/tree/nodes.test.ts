import { expect, test } from 'vitest';
import { DeviceNode } from '../../../framework/of/live/device-node.ts';
import { readSource } from '../../../framework/of/source/read-source.ts';
import { architectureOf, bitsOf } from './nodes.ts';

test.each([
  ['arch/arm/boot/dts/acme/a.dts', '', 'arm', 32],
  ['arch/mips/boot/dts/acme/a.dts', '', 'mips', 32],
  ['/elsewhere/arch/arm64/boot/dts/a.dts', 'compatible = "arm,cortex-a7";', 'arm64', 64],
  ['arch/riscv/boot/dts/a.dts', 'riscv,isa = "rv32imac";', 'riscv', 32],
  ['a.dtb', 'compatible = "arm,cortex-a7";', 'arm', 32],
  ['a.dtb', 'compatible = "riscv";', 'riscv', 64],
  ['a.dtb', '', 'arm64', 64],
])('%s with a processor of { %s } is for %s, with %d bits', (path, cpu, wanted, bits) => {
  const root = DeviceNode.unflatten(readSource(`/dts-v1/; / { cpus { cpu { ${cpu} }; }; };`, { file: path }).root);
  const architecture = architectureOf(root, path);
  expect([architecture, bitsOf(root, architecture)]).toEqual([wanted, bits]);
});
