/** Builds the kernel for one board: the shared base, the clock framework with our agent, and the board's drivers. */

import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import pLimit from 'p-limit';
import { counted } from '../../../../framework/input/counted.ts';
import { InputError } from '../../../../framework/input/input-error.ts';
import { DeviceNode } from '../../../../framework/of/live/device-node.ts';
import type { Devicetree } from '../../../../framework/of/tree.ts';
import { withBuiltKernel } from '../../build/build.ts';
import { pathOfC } from '../../build/c-source.ts';
import { type Compiled, type CompileFailure, Compiler, type Unit } from '../../build/compile.ts';
import { readSymbols } from '../../build/elf.ts';
import { membersOf } from '../../build/kbuild-notes.ts';
import { linkKernel } from '../../build/link.ts';
import { withProgress } from '../../build/progress.ts';
import type { BuiltKernel } from '../../build/spec.ts';
import { Symbolizer } from '../../machine/symbolize.ts';
import type { WordSize } from '../../settings.ts';
import { type BoardFile, driversNamedBy, readBoard } from '../../tree/board-file.ts';
import { isFramework } from '../../tree/framework.ts';
import { DriverOptions } from '../../tree/kconfig.ts';
import { Makefiles } from '../../tree/makefiles.ts';
import { type Candidate, matchDrivers, withoutLinks } from '../../tree/match-drivers.ts';
import { type Architecture, architectureOf } from '../../tree/nodes.ts';
import { SourceIndex } from '../../tree/source-index.ts';
import type { TreeView } from '../../tree/tree-view.ts';
import type { BoardSite } from '../site.ts';
import { lackInBuild } from '../start/lacks.ts';
import { compileApiTable, generatedFile } from './api-table.ts';
import { isStartUp, startUpsFor } from './architecture.ts';
import { baseKernel } from './base-kernel.ts';
import { compileDrivers, type DriverBuild, hasFailed } from './driver-objects.ts';
import { instrumentation } from './instrumentation.ts';
import { buildLinks } from './links.ts';
import { flagsForSleep, flagsForSyscore } from './system-sleep.ts';
import { testAgent } from './test-agent.ts';

export interface BoardKernel {
  readonly board: BoardFile;
  readonly view: TreeView;
  readonly image: string;
  readonly bits: WordSize;
  readonly architecture: Architecture;
  readonly devicetree: Devicetree;
  readonly root: DeviceNode;
  readonly candidates: readonly Candidate[];
  /** The chips and the firmware whose drivers could have run, had the site not kept their stand-ins. */
  readonly unlinked: readonly DeviceNode[];
  /** The clock framework and the drivers. */
  readonly objects: readonly Compiled[];
  readonly failures: readonly CompileFailure[];
  readonly symbols: Symbolizer;
  /** The entries of the API's table that this tree does not have. */
  readonly lacking: readonly string[];
}

export const CLOCK_CORE = 'drivers/clk/clk.c';
const AGENT = [
  'agent',
  'faults',
  'spans',
  'resources',
  'locks',
  'delays',
  'sanitizer',
  'heap',
  'mmio',
  'registers',
  'waiting',
  'probes',
  'lookups',
  'stand-ins',
  'resets-and-domains',
  'api',
  'nodes',
  'coverage',
  'failing-calls',
];
/**
 * Line numbers and whole stacks, for crashes. From DWARF 5, addr2line 2.40 gives some lines the wrong file. A wait is
 * known by reads from one place, and Clang would unroll a short one.
 */
const TRACEABLE = ['-gdwarf-4', '-g1', '-fno-omit-frame-pointer', '-fno-optimize-sibling-calls', '-fno-unroll-loops'];
/** From the compiler's own libraries, or the linker. */
const FROM_TOOLCHAIN = /^(__gcov|__u?(div|mod|divmod)[dt]i\d|__(popcount|clz|ctz)[sd]i2|_GLOBAL_OFFSET_TABLE_|__real_)/;

const COUNTERS = ['--coverage', '-Wl,-u,__gcov_dump,-u,__gcov_reset'];

const agentFile = (name: string): string => pathOfC(`agent/c/${name}.c`);

/** Unless the user has chosen, coverage is of the board's drivers and their helpers, and not of the framework. */
function isMeasured(file: string, { meter, tree }: BoardSite): boolean {
  if (isStartUp(file)) return false;
  if (!isFramework(file)) meter?.files.suggest([file]);
  return meter?.files.has(resolve(tree, file)) ?? false;
}

/** The files of the base that a patch reaches, which must then be compiled again. */
function baseFilesChanged(kernel: BuiltKernel, { changes }: TreeView): string[] {
  const changed = [...changes.keys()].filter((path) => /\.[ch]$/.test(path) && !path.startsWith('drivers/clk/'));
  if (changed.length === 0) return [];
  return membersOf(kernel, 'vmlinux.a').flatMap((member) => {
    const notes = join(kernel.objects, member.replace(/[^/]*$/, '.$&.cmd'));
    const read = existsSync(notes) ? readFileSync(notes, 'utf8') : '';
    return changed.some((path) => read.includes(`/${path}`)) ? [member.replace(/o$/, 'c')] : [];
  });
}

function frameworkUnits(
  ofBase: readonly string[],
  { view, makefiles, flagsFor }: DriverBuild,
  site: BoardSite,
): Unit[] {
  const framework = makefiles.filesBuiltWith('drivers/clk', ['CONFIG_HAVE_CLK', 'CONFIG_COMMON_CLK', 'CONFIG_OF']);
  const others = [...framework.filter((file) => file !== CLOCK_CORE), ...ofBase];
  return [
    { source: agentFile('core'), flags: [...flagsFor(CLOCK_CORE), '-I$(srctree)'] },
    ...others.map((source) => ({ source, flags: flagsFor(source) })),
    ...[...AGENT, ...(site.flavour?.agentFiles ?? [])].map((name) => ({
      source: agentFile(name),
      flags: name === 'self-test' ? flagsFor(agentFile(name)) : TRACEABLE,
    })),
    { source: agentFile('lifecycle'), flags: [...TRACEABLE, ...flagsForSyscore(view)] },
    ...['host', 'host-rewind'].map((name) => ({ source: agentFile(name), isForHost: true })),
  ];
}

/** Of a file that the kernel cannot do without, or that a patch has changed. */
export class BuildFailure extends InputError {
  readonly source: string;
  readonly complaint: string;
  readonly board: BoardFile;

  constructor(lead: string, { source, complaint }: CompileFailure, board: BoardFile) {
    super(`${lead}\n${complaint}`);
    [this.source, this.complaint, this.board] = [source, complaint, board];
  }
}

async function compileAll(
  units: readonly Unit[],
  { compiler, jobs }: DriverBuild,
  board: BoardFile,
): Promise<Compiled[]> {
  const results = await pLimit(jobs).map(units, (unit) => compiler.compile(unit));
  return results.map((result) => {
    if (hasFailed(result)) throw new BuildFailure('the kernel failed to build', result, board);
    return result;
  });
}

/** Each one tells the agent that it was called, so that the rest of its driver can still run. */
function standInsFor(functions: readonly string[], buildDir: string): Unit {
  const bodies = functions.map((name) => `long ${name}(void) { return board_call_absent("${name}"); }\n`);
  const text = `long board_call_absent(const char *function);\n${bodies.join('')}`;
  return { source: generatedFile('absent.c', text, buildDir), isForHost: true, flags: ['-O0', '-fno-builtin'] };
}

/** Those that it lacks count too: they are the framework's, or the host's C library gives them. */
function symbolsOfBase({ objects }: BuiltKernel): string[] {
  const symbols = readSymbols(readFileSync(join(objects, 'vmlinux.o')));
  return symbols.filter(({ binding }) => binding !== 'local').map(({ name }) => name);
}

async function build(
  board: BoardFile,
  view: TreeView,
  site: BoardSite,
  kernel: BuiltKernel,
  compiler: Compiler,
): Promise<BoardKernel> {
  const devicetree = await readBoard(board, view, site.buildDir);
  const instrumented = instrumentation(kernel, site.buildDir);
  // The other side of a patch has these as kbuild made them.
  const ofBase = baseFilesChanged(kernel, view);
  const moreDrivers = [...new Set([...(site.moreDrivers ?? []), ...driversNamedBy(board, devicetree, view)])];
  const driverBuild: DriverBuild = {
    view,
    compiler,
    index: new SourceIndex(view, site.buildDir, moreDrivers),
    makefiles: new Makefiles(view),
    kconfig: new DriverOptions(view),
    jobs: site.jobs,
    flagsFor: (file) => [
      ...TRACEABLE,
      ...(ofBase.includes(file) ? [] : [...instrumented(file), ...flagsForSleep(file, view, moreDrivers)]),
      ...(isMeasured(file, site) ? ['--coverage'] : []),
    ],
  };
  const root = DeviceNode.unflatten(devicetree.root);
  const architecture = architectureOf(root, board.path);
  const matched = matchDrivers(root, driverBuild.index, driverBuild.makefiles);
  const links = await buildLinks(site.keepsStandIns ? withoutLinks(matched) : matched, TRACEABLE, driverBuild);
  const { candidates } = links;
  const framework = [
    ...(await compileAll(frameworkUnits(ofBase, driverBuild, site), driverBuild, board)),
    ...links.objects,
  ];
  const api = await compileApiTable(driverBuild, site.buildDir);
  const provided = new Set([...symbolsOfBase(kernel), ...framework.flatMap(({ defines }) => defines)]);
  const inFramework = new Set([CLOCK_CORE, ...framework.map(({ source }) => source)]);
  const drivers = candidates.flatMap(({ drivers, obstacle }) => (obstacle ? [] : drivers));
  const isProvided = (symbol: string): boolean => provided.has(symbol) || FROM_TOOLCHAIN.test(symbol);
  const { objects, failures, ...fromDrivers } = await compileDrivers(
    [...drivers.filter(({ file }) => !inFramework.has(file)), ...startUpsFor(drivers)],
    isProvided,
    driverBuild,
    architecture,
    links.options,
  );
  const isPatched = ({ source, complaint }: CompileFailure): boolean =>
    [...view.changes.keys()].some((path) => path === source || complaint.includes(path));
  const broken = failures.find((failure) => isPatched(failure) && !lackInBuild(failure, { view, architecture }));
  if (broken) throw new BuildFailure(`with the patch, ${broken.source} does not build`, broken, board);
  const needed = [api.object, ...links.objects].flatMap(({ needs }) => needs.filter((symbol) => !isProvided(symbol)));
  const absent = [...new Set([...fromDrivers.absent, ...needed])];
  const standIns = absent.length > 0 ? await compileAll([standInsFor(absent, site.buildDir)], driverBuild, board) : [];
  // A library function that was looked up at its first call would write to memory that the agent watches.
  const flags = [
    '-Wl,-z,now,--allow-multiple-definition',

    ...(site.meter ? COUNTERS : []),
  ];
  const image = await linkKernel(kernel, { objects: [...framework, api.object, ...objects, ...standIns], flags }, site);
  site.meter?.addObjects(
    [...framework, ...objects].map(({ object }) => object),
    [kernel.objects, kernel.mirror],
  );
  const symbols = new Symbolizer(
    image,
    objects.map(({ source }) => source).filter((source) => !isStartUp(source)),
  );
  return {
    board,
    view,
    bits: site.bits,
    architecture,
    image,
    symbols,
    lacking: api.lacking,
    devicetree,
    root,
    candidates,
    unlinked: matched.flatMap(({ node, link }) => (link && site.keepsStandIns ? [node] : [])),
    objects: [...framework, ...objects],
    failures,
  };
}

function buildShowingProgress(
  board: BoardFile,
  view: TreeView,
  site: BoardSite,
  kernel: BuiltKernel,
): Promise<BoardKernel> {
  const compiler = new Compiler(kernel, site, view);
  const { compiled } = compiler;
  const progress = (): string =>
    `building the drivers of ${board.name}: ${counted(compiled.length, 'file')}  ${compiled.at(-1) ?? ''}`;
  return withProgress(progress, () => build(board, view, site, kernel, compiler));
}

export function buildBoardKernel(board: BoardFile, view: TreeView, site: BoardSite): Promise<BoardKernel> {
  return withBuiltKernel(baseKernel(site), site, async (kernel) => {
    try {
      const built = await buildShowingProgress(board, view, site, kernel);
      await testAgent(kernel, view, site, (...request) => buildShowingProgress(...request, kernel));
      return built;
    } finally {
      for (const path of view.consulted) if (!path.startsWith(`${site.buildDir}/`)) site.inputs?.file(path);
    }
  });
}
