/** Picks the patches to apply from a thread or a folder, and puts them in order, much as b4 does. */
import { basename } from 'node:path';
import { formatPlace, InputError } from '../../../../framework/input/input-error.ts';
import type { Mail } from './mail.ts';
import { notice } from './notice.ts';
import type { Source } from './sources.ts';

/** One version of a series, with its cover letter if it has one. A patch with no number is a series by itself. */
type Series = [Mail, ...Mail[]];

function label({ version, number, total, title }: Mail): string {
  const tag = [version > 1 && `v${version}`, total && `${number}/${total}`, title && `"${title}"`];
  return tag.filter(Boolean).join(' ') || 'this diff';
}

const leaveOut = (mail: Mail, why: string): void => notice(mail.place, `left out ${label(mail)}: ${why}`);
const follows = (mail: Mail, other: Mail): boolean => other.id !== undefined && mail.references.includes(other.id);
const isSibling = (a: Mail, b: Mail): boolean => a.version === b.version && a.total === b.total;

function missingFrom(mails: readonly Mail[], { total = 0 }: Mail): number[] {
  const numbers = Array.from({ length: Math.min(total, 9999) }, (_, at) => at + 1);
  return numbers.filter((number) => !mails.some((mail) => mail.number === number));
}

function isReply(mail: Mail, { mails, quilt }: Source): boolean {
  if (mails.length === 1 && (mail.hasScissors || quilt)) return false;
  const patches = mails.filter((one) => one !== mail && !one.isReply && one.diff);
  if (mail.isReply || patches.some(({ prefixes }) => prefixes < mail.prefixes)) return true;
  if (mail.number !== undefined) return false;
  if (!mail.diff) return !mail.isTagged || mail.references.length > 0;
  // A reviewer may have changed the subject, or sent a patch of their own.
  if (!mail.isTagged) return mails.some((one) => one.isTagged && follows(mail, one));
  return patches.some((one) => follows(mail, one) && one.from !== mail.from && one.version >= mail.version);
}

function isCopy(mail: Mail, old: Mail): boolean {
  if (!mail.title || mail.title !== old.title || mail.number !== old.number || !isSibling(mail, old)) return false;
  const isSentAgain = mail.isResent || old.isResent || follows(mail, old);
  return mail.number !== undefined || isSentAgain || mail.diff.trimEnd() === old.diff.trimEnd();
}

function gather(mails: readonly Mail[]): Series[] {
  const all: Series[] = [];
  for (const mail of mails) {
    const copied = all.find((series) => series.some((old) => isCopy(mail, old)));
    const series = copied ?? all.findLast(([first]) => mail.total && isSibling(first, mail));
    const old = series?.find(({ number }) => number === mail.number);
    if (copied && old) {
      const [kept, dropped] = old.isResent && !mail.isResent ? [old, mail] : [mail, old];
      copied[copied.indexOf(old)] = kept;
      leaveOut(dropped, `it comes again at ${formatPlace(kept.place)}`);
    } else if (series && !old) series.push(mail);
    else if (!series || !old || (Number(mail.number) <= 1 && missingFrom(series, mail).length === 0)) all.push([mail]);
    else
      throw new InputError(`${label(mail)} has the number of ${label(old)} at ${formatPlace(old.place)}`, mail.place);
  }
  return all;
}

/** The first line that each hunk removes, and where. Two patches that share one cannot both be meant. */
const removals = ({ diff }: Mail): string[] =>
  [...diff.matchAll(/^@@ (-\d+).*\n((?: .*\n)*-.*)/gm)].map(([, start, lines]) => `${start}${lines}`);

/** A version number alone proves nothing: patches that have nothing to do with each other can share a folder. */
function supersedes(series: Series, older: Series): boolean {
  const removed = new Set(older.flatMap(removals));
  const isFirstFile = ({ place }: Mail): boolean => /^(v\d+-)?0001-/.test(basename(place.file));
  const isLinked = (mail: Mail, old: Mail): boolean =>
    (older.length === 1 && old.number === 0) ||
    mail.title === old.title ||
    follows(mail, old) ||
    follows(old, mail) ||
    (isFirstFile(old) && basename(mail.place.file).startsWith(`v${mail.version}-0001-`)) ||
    removals(mail).some((line) => removed.has(line));
  return series[0].version > older[0].version && series.some((mail) => older.some((old) => isLinked(mail, old)));
}

/** A new version of some patches, each sent in reply to the one that it replaces, keeps the rest of the older series. */
function rerolled(series: Series, older: Series): Series {
  const replaces = (mail: Mail, old: Mail): boolean =>
    old.number !== 0 &&
    follows(mail, old) &&
    (mail.total ? mail.number === old.number && mail.total === old.total : mail.title === old.title);
  if (!series.every((mail) => older.some((old) => replaces(mail, old)))) return series;
  return older.map((old) => {
    const mail = series.find((one) => replaces(one, old));
    if (!mail && old.number) notice(old.place, `kept ${label(old)}: v${series[0].version} replaces only other patches`);
    return { ...(mail ?? old), number: old.number, total: old.total, version: series[0].version };
  }) as Series;
}

function newest(all: Series[]): Series[] {
  for (const older of all.toSorted(([a], [b]) => a.version - b.version)) {
    const [next] = all.filter((one) => supersedes(one, older)).sort(([a], [b]) => a.version - b.version);
    if (!next) continue;
    next.splice(0, next.length, ...rerolled(next, older));
    all.splice(all.indexOf(older), 1);
    for (const old of older)
      if (old.diff && !next.some(({ place }) => place === old.place)) leaveOut(old, `there is a v${next[0].version}`);
  }
  return all;
}

/** One mail may be tried without the rest of its series, which other `--patch` flags may also give. */
function checkWhole(series: Series, all: readonly Series[], source: Source, given: readonly Mail[]): void {
  const [first] = series;
  const others = given.filter((mail) => !source.mails.includes(mail) && !mail.isReply && isSibling(mail, first));
  const missing = missingFrom([...series, ...others], first).map((number) => `${number}/${first.total}`);
  if (missing.length === 0 || source.quilt) return;
  const named =
    missing.length > 8 ? `${missing.slice(0, 8).join(', ')} and ${missing.length - 8} more` : missing.join(', ');
  const text = `the ${first.version > 1 ? `v${first.version} ` : ''}series lacks ${named}`;
  const isAlone = source.mails.length === 1 && !source.isFolder;
  const isPicked = series.length === 1 && all.length > 1 && all.filter(([one]) => isSibling(one, first)).length === 1;
  if (first.number !== 0 && (isAlone || isPicked)) notice(first.place, `${label(first)} is used, though ${text}`);
  else throw new InputError(`${text}; to try a part of it, give each mail its own --patch`, { file: source.file });
}

/** `given` is every mail of the command line. */
export function patchesIn(source: Source, given: readonly Mail[]): Mail[] {
  const replies = source.mails.filter((mail) => isReply(mail, source));
  for (const mail of replies)
    if (mail.diff || mail.place.line === undefined) leaveOut(mail, mail.diff ? 'it is a reply' : 'it holds no diff');
  const all = newest(gather(source.mails.filter((mail) => !replies.includes(mail))));
  if (all.length === 0) {
    const hint = replies.some(({ diff }) => diff) ? ' but in a reply; to try that, save the diff by itself' : '';
    throw new InputError(`it holds no unified diff${hint}`, { file: source.file });
  }
  for (const series of all) checkWhole(series, all, source, given);
  if (all.some(([first]) => first.version !== all[0]?.[0].version))
    notice(source, 'its patches have different versions, but no title or thread in common, so all are used');
  const mails = all.flatMap((series) => series.toSorted((a, b) => Number(a.number) - Number(b.number)));
  for (const mail of mails)
    if (mail.number === 0 && mail.diff) leaveOut(mail, 'it is a cover letter');
    else if (mail.number !== 0 && !mail.diff)
      throw new InputError(`${label(mail)} holds no unified diff in plain text`, mail.place);
  return mails.filter(({ number }) => number !== 0);
}
