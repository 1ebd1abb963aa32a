/**
 * When the same object is no proof. It was compiled for one configuration, and an edit may lie in what that one drops:
 * a dead branch, a table that nothing keeps, or a macro that stands for nothing here.
 */

import { callsIn, type Definition } from '../../../tree/c-text/definitions.ts';
import { type Branch, isName, keyOf, type Token } from '../../../tree/c-text/tokens.ts';
import type { CompiledSide } from './compiled-file.ts';
import { isHeader } from './edited-code.ts';
import { type Edit, type EditedFile, pairOf } from './edits.ts';
import { notTried, SIDES, type Verdict } from './proof.ts';
import { shuffledRuns } from './shuffled-runs.ts';

const ASKS_CONFIGURATION = /^(IS_(ENABLED|BUILTIN|MODULE|REACHABLE)|__is_defined)$/;
/** What these make of their arguments depends on the configuration. */
const MAY_VANISH =
  /^(MODULE_|EXPORT_|lockdep_|trace_|might_|VM_|__counted_by|module_param)|_ptr$|_PTR$(?<!ERR_PTR)|PM_OPS$|_assert$|^assert_/;
const BY_ARCHITECTURE = /^(CONFIG_|KBUILD_|PAGE_|__LINE__$|(phys_addr|dma_addr|resource_size)_t$)/;
/** These only work out a value, in the same way everywhere. */
const PURE =
  /^([A-Z][A-Z\d_]*|(min|max|clamp)(_t|_val|3)?|abs|container_of|offsetof|struct_size|round_?(up|down)|(un)?likely)$/;

/** The innermost `#if` around the tokens, if none of the builds kept anything within it. */
export function branchLeftOut(tokens: readonly Token[], builds: readonly CompiledSide[]): Branch | undefined {
  const isKept = ({ first, last }: Branch): boolean =>
    builds.some(({ lines }) => [...lines].some((line) => line > first && line < last));
  return [...new Set(tokens.flatMap(({ branches }) => branches.slice(-1)))].find((branch) => !isKept(branch));
}

/** What the tokens call from outside the file, other than for a plain value. */
export function foreignCalls(tokens: readonly Token[], { definitions }: EditedFile): string[] {
  const isOwn = (name: string): boolean => SIDES.some((side) => definitions[side].some((one) => one.name === name));
  return callsIn(tokens).filter((name) => (!PURE.test(name) || MAY_VANISH.test(name)) && !isOwn(name));
}

/** All in an edit that may mean something else in another kernel. */
function foreignNames({ side, tokens, definition }: Edit, file: EditedFile, configured: ReadonlySet<string>): string[] {
  const isConditional = (word: string): boolean =>
    word !== definition.name &&
    file.definitions[side].some((one) => one.name === word && one.tokens[0]?.branches.length);
  const words = tokens.map(({ text }) => text);
  const attributes = words.filter((word) => /^__(?!func__|iomem)[a-z]/.test(word) && word !== definition.name);
  return [
    ...foreignCalls(tokens, file),
    ...words.filter((word) => configured.has(word) || BY_ARCHITECTURE.test(word) || isConditional(word)),
    ...attributes.filter((word) => !callsIn(tokens).includes(word)).map((word) => `${word} on ${definition.name}`),
  ];
}

const plainKey = (tokens: readonly Token[]): string => tokens.map(({ text }) => text).join(' ');

const conditionsOf = (tokens: readonly Token[]): Set<string> =>
  new Set(tokens.flatMap(({ branches }) => branches.map(({ condition }) => condition)));

/** Both sides may compile it here, and yet not in the same kernels. */
function changesCondition({ side, tokens }: Edit, others: readonly Edit[], { definitions }: EditedFile): boolean {
  const known = conditionsOf(definitions[side === 'before' ? 'after' : 'before'].flatMap((one) => one.tokens));
  const twins = others.filter((one) => plainKey(one.tokens) === plainKey(tokens));
  return (
    [...conditionsOf(tokens)].some((condition) => !known.has(condition)) ||
    (twins.length > 0 && twins.every((one) => keyOf(one.tokens) !== keyOf(tokens)))
  );
}

/** A barrier, a lock or a check of an index may be no instruction here, so that what moves past it leaves no trace. */
function movesPastCheck(edit: Edit, others: readonly Edit[], file: EditedFile): boolean {
  const pair = pairOf(edit);
  const hasMoved = others.some(
    (one) => one.definition === edit.counterpart && keyOf(one.tokens) === keyOf(edit.tokens),
  );
  if (!pair || !hasMoved || edit.definition.kind !== 'function') return false;
  const passed = shuffledRuns(pair)?.flatMap(({ after }) => after.flat()) ?? edit.definition.tokens;
  return foreignCalls(passed, file).length > 0 || passed.some(({ text }) => text === '[');
}

const isMentioned = (definition: Definition, all: readonly Definition[]): boolean =>
  all.some((user) => user !== definition && user.tokens.some(({ text }) => text === definition.name));

/** Whether all of the definition that matters is in the objects. */
function isLive(
  definition: Definition,
  all: readonly Definition[],
  builds: readonly CompiledSide[],
  seen = new Set<Definition>(),
): boolean {
  const { kind, name, tokens } = definition;
  if (seen.has(definition)) return true;
  seen.add(definition);
  if (tokens.some(({ text }) => ASKS_CONFIGURATION.test(text))) return false;
  if ((kind === 'function' || kind === 'data') && builds.some(({ symbols }) => symbols.has(name))) return true;
  // An enum's members are used without its name.
  const members = tokens[0]?.text === 'enum' && kind === 'declaration' ? tokens.slice(1) : [];
  const names = new Set([name, ...members.map(({ text }) => text).filter(isName)]);
  return all.every((user) => {
    if (user.name === name) return true;
    const uses = user.tokens.filter(({ text }) => names.has(text));
    const isInCondition = user.tokens.some(({ branches }) =>
      branches.some(({ condition }) => condition.split(' ').some((word) => names.has(word))),
    );
    if (isInCondition && kind === 'macro') return false;
    if (uses.length === 0) return true;
    // One with no symbol is there only if it was inlined.
    const isKept = kind === 'function' ? callsIn(user.tokens).includes(name) : kind !== 'data';
    return isKept && !branchLeftOut(uses, builds) && isLive(user, all, builds, seen);
  });
}

/** Nothing if the objects would have shown what the edit changes. */
export function hiddenFromObjects(edit: Edit, file: EditedFile, builds: readonly CompiledSide[]): Verdict | undefined {
  const { side, definition } = edit;
  const all = file.definitions[side];
  const others = file.edits.filter((one) => one.side !== side && !one.isOnlyMoved);
  const own = file.edits.filter((one) => one.side === side && !one.isOnlyMoved);
  const namesIn = (edits: readonly Edit[]): string[] =>
    edits.flatMap((one) => foreignNames(one, file, builds[0]?.configured ?? new Set()));
  const names = namesIn([edit]);
  // A macro above an #include is there for the header to read.
  const isForHeaders =
    definition.kind === 'macro' && all.indexOf(definition) < all.findLastIndex(({ name }) => name === '#include');
  const hidden = [
    ...names.filter((name) => MAY_VANISH.test(name)),
    ...(names.length > 0 && `${namesIn(own)}` !== `${namesIn(others)}` ? names : []),
    ...(definition.kind === 'directive' || (isForHeaders && !isMentioned(definition, all)) ? [definition.name] : []),
    ...(changesCondition(edit, others, file) ? ['its #if'] : []),
    ...(movesPastCheck(edit, others, file) ? ['the order of these statements'] : []),
  ];
  if (hidden.length > 0)
    return notTried(
      'not-observed',
      `the compiled code is the same here, but ${hidden[0]} may matter in another kernel`,
    );
  if (isHeader(file.path) || isLive(definition, all, builds)) return undefined;
  return notTried('not-compiled', `this kernel's configuration leaves out some of ${definition.name}, or of its uses`);
}
