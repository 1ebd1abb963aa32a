/** What a kernel needs so that drivers can reach their chip or their firmware. Only boards that have one get it. */
import pLimit from 'p-limit';
import { pathOfC } from '../../build/c-source.ts';
import type { Compiled, Unit } from '../../build/compile.ts';
import type { Candidate, Link } from '../../tree/match-drivers.ts';
import { type DriverBuild, hasFailed } from './driver-objects.ts';

interface LinkParts {
  /** Files of tools/linux/agent/c, without their ending. */
  readonly agent: readonly string[];
  /** Files of the tree. */
  readonly core?: readonly string[];
  /** For these, and for the drivers. None may change a structure that the base kernel shares with them. */
  readonly options: readonly string[];
}

const CHIP_FILES = ['chips', 'supplies'];
const CHIP_OPTIONS = ['REGULATOR', 'GPIOLIB', 'IRQ_DOMAIN'];

const LINK_PARTS: Readonly<Record<Link, LinkParts>> = {
  i2c: {
    agent: [...CHIP_FILES, 'i2c'],
    core: [
      ...['boardinfo', 'core-base', 'core-smbus', 'core-of'].map((name) => `drivers/i2c/i2c-${name}.c`),
      'drivers/base/regmap/regmap-i2c.c',
    ],
    options: [...CHIP_OPTIONS, 'I2C', 'I2C_BOARDINFO'],
  },
  spi: {
    agent: [...CHIP_FILES, 'spi'],
    core: ['drivers/spi/spi.c', 'drivers/base/regmap/regmap-spi.c'],
    options: [...CHIP_OPTIONS, 'SPI', 'SPI_MASTER'],
  },
  regmap: { agent: CHIP_FILES, options: CHIP_OPTIONS },
  scmi: { agent: ['firmware', 'firmware-scmi'], options: ['ARM_SCMI_PROTOCOL'] },
  scpi: { agent: ['firmware', 'firmware-scpi'], options: ['ARM_SCPI_PROTOCOL'] },
  rpi: { agent: ['firmware', 'firmware-rpi'], options: ['RASPBERRYPI_FIRMWARE'] },
  qcom: { agent: ['firmware', 'firmware-qcom'], options: ['QCOM_RPMH', 'QCOM_COMMAND_DB'] },
  scu: { agent: ['firmware', 'firmware-scu'], options: ['IMX_SCU', 'HAVE_ARM_SMCCC'] },
  zynqmp: { agent: ['firmware', 'firmware-zynqmp'], options: ['ZYNQMP_FIRMWARE'] },
  tisci: { agent: ['firmware', 'firmware-tisci'], options: ['TI_SCI_PROTOCOL'] },
};

const optionsOf = (link: Link): string[] => LINK_PARTS[link].options.map((name) => `CONFIG_${name}`);

export interface BuiltLinks {
  /** Those whose link does not build on this tree now have that as their obstacle. */
  readonly candidates: Candidate[];
  readonly objects: readonly Compiled[];
  /** By a driver's file. */
  readonly options: ReadonlyMap<string, readonly string[]>;
}

function unitsOf(link: Link, flags: readonly string[]): Unit[] {
  const { agent, core = [] } = LINK_PARTS[link];
  const files = [...core, ...agent.map((name) => pathOfC(`agent/c/${name}.c`))];
  return files.map((source) => ({ source, flags, options: optionsOf(link) }));
}

export async function buildLinks(
  candidates: readonly Candidate[],
  flags: readonly string[],
  { compiler, jobs }: DriverBuild,
): Promise<BuiltLinks> {
  const linked = candidates.flatMap(({ link, obstacle, drivers }) => (link && !obstacle ? [{ link, drivers }] : []));
  const objects = new Map<string, Compiled>();
  const obstacles = new Map<Link | undefined, string>();
  for (const link of new Set(linked.map((one) => one.link))) {
    const units = unitsOf(link, flags).filter(({ source }) => !objects.has(source));
    const results = await pLimit(jobs).map(units, (unit) => compiler.compile(unit));
    const failure = results.find(hasFailed);
    if (failure) obstacles.set(link, `${link} cannot be simulated on this tree: ${failure.complaint.split('\n')[0]}`);
    else for (const result of results as Compiled[]) objects.set(result.source, result);
  }
  return {
    candidates: candidates.map((one) => ({ ...one, obstacle: one.obstacle ?? obstacles.get(one.link) })),
    objects: [...objects.values()],
    options: new Map(linked.flatMap(({ link, drivers }) => drivers.map(({ file }) => [file, optionsOf(link)]))),
  };
}
