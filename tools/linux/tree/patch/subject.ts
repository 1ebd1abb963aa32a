/** What a mail's subject says of its place in a series. */
export interface Subject {
  /** Without its `Re:` and `[PATCH v2 1/2]`. Empty for a plain diff. */
  readonly title: string;
  readonly isTagged: boolean;
  readonly isResent: boolean;
  readonly version: number;
  /** 0 for a cover letter. */
  readonly number?: number;
  readonly total?: number;
  readonly isReply: boolean;
  /** How many words such as `Fwd:` or `EXTERNAL:` it has gained. One that we do not know may mark a reply. */
  readonly prefixes: number;
}

const TAGS = /(\[[^\]]*(patch|\brfc|\bv\d|\d\/\d)[^\]]*\] *)(\[[^\]]*\] *)*/i;
const REPLY_WORDS =
  're|aw|antw|antwort|sv|vs|odp|r|rif|res|ref|ynt|atb|vá|απ|σχετ|отв|ответ|回复|回覆|答复|答覆|返信|회신|답장';
const REPLY = new RegExp(`^\\P{L}*(${REPLY_WORDS})(\\^\\d+|\\(\\d+\\))? *:`, 'iu');

export function parseSubject(header: string): Subject {
  const subject = header.replace(/\s+/g, ' ').trim();
  const { 0: tags = '', index = 0 } = TAGS.exec(subject) ?? {};
  const title = subject.slice(index + tags.length).replace(/^(\[[^\]]*\] *)+/, '');
  // Lists and gateways add tags of their own, before and after a reply's word.
  const lead = (tags ? subject.slice(0, index) : subject).replace(/\[[^\]]*\]/g, '').replaceAll('：', ':');
  const words = tags ? lead.split(/(?<=:)/) : [lead.replace(/^\W*ext(ernal)?\W+/i, '')];
  const [, number, total] = /(\d+) ?\/ ?(\d+)/.exec(tags)?.map(Number) ?? [];
  return {
    title,
    isTagged: tags !== '',
    isResent: /resend/i.test(subject.slice(0, index + tags.length)),
    version: Number(/(?:\b|patch|rfc)v(\d+)\b(?!\.\d)/i.exec(tags)?.[1] ?? 1),
    number,
    total,
    isReply: words.some((word) => REPLY.test(word)),
    prefixes: tags ? words.filter((word) => word.endsWith(':')).length + Number(/^re:/i.test(title)) : 0,
  };
}
