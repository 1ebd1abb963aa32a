/**
 * When the same object is no proof. It was compiled for one configuration, and an edit may lie in what that one drops:
 * a dead branch, a table that nothing keeps, or a macro that stands for nothing here.
 */

import { callsIn, type Definition } from '../../../tree/c-text/definitions.ts';
import { type Branch, isName, type Token } from '../../../tree/c-text/tokens.ts';
import type { CompiledSide } from './compiled-file.ts';
import { isHeader } from './edited-code.ts';
import type { Edit, EditedFile } from './edits.ts';
import { notTried, type Verdict } from './proof.ts';

const ASKS_CONFIGURATION = /^(IS_(ENABLED|BUILTIN|MODULE|REACHABLE)|__is_defined)$/;
/** What these make of their arguments depends on the configuration. */
const MAY_VANISH =
  /^(MODULE_|EXPORT_|lockdep_|trace_|might_|VM_|__counted_by|module_param)|_ptr$|_PTR$(?<!ERR_PTR)|PM_OPS$|assert|_v?dbg|_debug/;
/** These only work out a value, in the same way everywhere. */
const PURE =
  /^([A-Z][A-Z\d_]*|(min|max|clamp)(_t|_val|3)?|abs|container_of|offsetof|struct_size|round_?(up|down)|(un)?likely)$/;

/** The innermost `#if` around the tokens, if none of the builds kept anything within it. */
export function branchLeftOut(tokens: readonly Token[], builds: readonly CompiledSide[]): Branch | undefined {
  const isKept = ({ first, last }: Branch): boolean =>
    builds.some(({ lines }) => [...lines].some((line) => line > first && line < last));
  return [...new Set(tokens.flatMap(({ branches }) => branches.slice(-1)))].find((branch) => !isKept(branch));
}

/** What a piece takes from outside the file, other than plain values. */
export function foreignNames({ tokens, definition }: Edit, { definitions }: EditedFile): string[] {
  const own = new Set([...definitions.before, ...definitions.after].map(({ name }) => name));
  const calls = callsIn(tokens).filter((name) => !own.has(name) && (!PURE.test(name) || MAY_VANISH.test(name)));
  const attributes = tokens.filter(
    ({ text }) => /^__[a-z]/.test(text) && !/^__(func__|iomem)$/.test(text) && !own.has(text) && !calls.includes(text),
  );
  return [...calls, ...attributes.map(({ text }) => `${text} on ${definition.name}`)];
}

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
  const names = new Set([
    name,
    ...(kind === 'declaration' && tokens[0]?.text === 'enum'
      ? tokens
          .slice(1)
          .map(({ text }) => text)
          .filter(isName)
      : []),
  ]);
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
  const { side, definition, tokens } = edit;
  const others = file.edits.filter((one) => one.side !== side && !one.isOnlyMoved);
  const own = file.edits.filter((one) => one.side === side && !one.isOnlyMoved);
  const count = (edits: readonly Edit[], name: string): number =>
    edits.flatMap((one) => foreignNames(one, file)).filter((one) => one === name).length;
  const hidden = foreignNames(edit, file).find(
    (name) => MAY_VANISH.test(name) || count(own, name) !== count(others, name),
  );
  if (hidden) return notTried('not-observed', `what ${hidden} does depends on the kernel's configuration`);
  if (definition.kind === 'directive')
    return notTried(
      'not-observed',
      `what this ${tokens[0]?.text} does depends on the architecture and the configuration`,
    );
  if (isHeader(file.path) || isLive(definition, file.definitions[side], builds)) return undefined;
  return notTried('not-compiled', `this kernel's configuration leaves out some of ${definition.name}, or of its uses`);
}
