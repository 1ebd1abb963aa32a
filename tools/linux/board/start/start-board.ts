import { readClocks } from '../clocks.ts';
import { registerRules } from '../hardware/apply-rules.ts';
import type { RegisterValue } from '../hardware/register-values.ts';
import type { BoardKernel } from '../kernel/board-kernel.ts';
import { RunningBoard } from '../running-board.ts';
import type { BoardSite } from '../site.ts';
import type { BootPlan } from './boot-once.ts';
import type { FailedProvider } from './failed-providers.ts';
import { learnRegisters } from './learn-registers.ts';
import { settle } from './settle.ts';
import { frozenAtZero, startClocks } from './start-clocks.ts';
import { startRulesOf } from './start-rules.ts';
import { type Start, type StartRequest, storedStart } from './stored-start.ts';

/** For a multiplier of unknown place and byte order. */
const SOME_MULTIPLIERS = 0x10101010;

interface Task {
  readonly kernel: BoardKernel;
  readonly request: StartRequest;
  readonly site: BoardSite;
}

interface Started {
  readonly board: RunningBoard;
  readonly start: Start;
}

function planFor(
  { kernel, request }: Task,
  { learnt, registers }: Omit<Start, 'remedied'>,
): Omit<BootPlan, 'standIns'> {
  const { sections, skipsAssignments, standInRates } = request;
  return {
    sections,
    rules: [...learnt, ...registerRules(kernel, sections)],
    registers,
    skipsAssignments,
    standInRates,
  };
}

/** What was done to find the start tests nothing, so only this boot counts for coverage. */
async function bootFrom(start: Start, task: Task, hopeless?: readonly FailedProvider[]): Promise<RunningBoard> {
  const { kernel, request, site } = task;
  const plan: Omit<BootPlan, 'standIns'> = { ...planFor(task, start), more: site.meter ? [['count_coverage']] : [] };
  const boot = await settle(kernel, plan, { site, mayRemedy: !request.isBare, hopeless });
  const remedied = start.remedied.flatMap(({ path, ...failure }) =>
    kernel.candidates.flatMap(({ node }) => (node.path === path ? [{ ...failure, node }] : [])),
  );
  return RunningBoard.of(kernel, { ...boot, remedied: [...remedied, ...boot.remedied] });
}

/** What is learnt of the hardware in one boot is there from the start of the next, as a driver would find it. */
async function findStart(guesses: readonly RegisterValue[], task: Task): Promise<Started> {
  const { kernel, request, site } = task;
  const { sections, registers, isBare, skipsAssignments } = request;
  const plan = planFor(task, { learnt: [], registers: [...guesses, ...registers] });
  const first = await settle(
    kernel,
    { ...plan, skipsAssignments: skipsAssignments || !isBare },
    { site, mayRemedy: !isBare },
  );
  const clocks = await readClocks(first.agent, first.story);
  const learnt = await learnRegisters(first.agent, clocks, plan.rules);
  const remedied = first.remedied.map(({ node, probe: _, ...failure }) => ({ ...failure, path: node.path }));
  let start: Start = { learnt, registers: first.plan.registers, remedied };
  if (isBare && learnt.length === 0 && !site.meter) return { board: await RunningBoard.of(kernel, first), start };
  if (!isBare) {
    await first.agent.keep(learnt);
    const started = await startClocks(first.agent, clocks, startRulesOf(kernel, sections, registers));
    start = { ...start, registers: [...start.registers, ...started, ...registers] };
  }
  await first.agent.close();
  const hung = first.failedProviders.filter(({ hasHung }) => hasHung);
  return { board: await bootFrom(start, task, hung), start };
}

/** Some drivers read a PLL once, in their probe, and register a fixed clock. Only another boot can start that one. */
async function findBestStart(task: Task): Promise<Started> {
  const { kernel, request } = task;
  const plain = await findStart([], task);
  const frozen = request.isBare ? [] : await frozenAtZero(plain.board);
  const { isGiven } = startRulesOf(kernel, request.sections, request.registers);
  const addresses = new Set(frozen.flatMap(({ lastRead }) => (lastRead && !isGiven(lastRead) ? [lastRead] : [])));
  if (addresses.size === 0) return plain;
  const guesses = [...addresses].map((address) => ({ address, value: SOME_MULTIPLIERS }));
  const guessed = await findStart(guesses, task);
  const isBetter =
    guessed.board.clocks.length >= plain.board.clocks.length &&
    (await frozenAtZero(guessed.board)).length < frozen.length;
  await (isBetter ? plain : guessed).board.close();
  return isBetter ? guessed : plain;
}

export async function startBoard(kernel: BoardKernel, request: StartRequest, site: BoardSite): Promise<RunningBoard> {
  const task = { kernel, request, site };
  // Coverage would otherwise depend on whether the board had been started before.
  if (site.meter) return (await findBestStart(task)).board;
  const stored = storedStart(kernel, request, site);
  const known = stored.find();
  if (known) return bootFrom(known, task);
  const { board, start } = await findBestStart(task);
  // A hang is told by the time that it takes, so another run may not see it.
  const { failedProviders, remedied } = board.boot;
  if (![...failedProviders, ...remedied].some(({ hasHung }) => hasHung)) stored.keep(start);
  return board;
}
