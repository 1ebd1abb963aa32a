/** A line to a kernel on which a request blocks until its reply has come. Any thread may use it. */
import { closeSync, constants, mkdtempSync, openSync, read, readSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { errorCode } from '../../io/system-error.ts';
import type { Agent } from './agent.ts';
import type { Fields } from './events.ts';

/** Open files, which all threads of a process share. */
export interface LinkEnds {
  readonly requests: number;
  readonly replies: number;
}

const END_OF_REPLY = /(^|\n)\.\n$/;
const ENDED: Fields = ['died', 'crash', 'the kernel ended without a word'];
export const INTERRUPTED: Fields = ['died', 'hang', 'was stopped in the middle of a call'];

const piece = Buffer.allocUnsafe(1 << 16);

/** By link, since one whose work V8 has ended stays here for good. */
const busy = new WeakSet<LinkEnds>();

/** The lines of the reply. */
export function exchange(ends: LinkEnds, kind: 'try' | 'keep', lines: readonly string[]): Fields[] {
  // A stuck test's cleanup starts from an interrupt. It could take this reply with its own, and leave a read waiting.
  if (busy.has(ends)) return [INTERRUPTED];
  busy.add(ends);
  try {
    return writeAndRead(ends, kind, lines);
  } finally {
    busy.delete(ends);
  }
}

function writeAndRead({ requests, replies }: LinkEnds, kind: string, lines: readonly string[]): Fields[] {
  try {
    writeFileSync(requests, `${kind}\n${lines.join('\n')}\n.\n`);
  } catch (error) {
    if (errorCode(error) === 'EPIPE') return [ENDED];
    throw error;
  }
  const pieces: Buffer[] = [];
  for (let tail = ''; !END_OF_REPLY.test(tail); ) {
    const size = readSync(replies, piece);
    if (size === 0) return [ENDED];
    pieces.push(Buffer.from(piece.subarray(0, size)));
    tail = tail.slice(-2) + piece.toString('latin1', Math.max(0, size - 3), size);
  }
  return Buffer.concat(pieces)
    .toString()
    .split('\n')
    .slice(0, -2)
    .map((line) => line.split('\t'));
}

/** A copy of the kernel serves it, so the agent stays free for other work. */
export async function openLink(agent: Agent): Promise<LinkEnds> {
  const folder = mkdtempSync(join(tmpdir(), 'kunit-link-'));
  const paths = [join(folder, 'requests'), join(folder, 'replies')] as const;
  const placeholders: number[] = [];
  try {
    await agent.doOnce([['make_link', ...paths]]);
    // Opening one end of a pipe would otherwise wait for the other.
    for (const path of paths) placeholders.push(openSync(path, constants.O_RDWR));
    const ends = { requests: openSync(paths[0], constants.O_WRONLY), replies: openSync(paths[1], constants.O_RDONLY) };
    await agent.doOnce([['serve_link', ...paths]]);
    return ends;
  } finally {
    for (const placeholder of placeholders) closeSync(placeholder);
    rmSync(folder, { recursive: true });
  }
}

/** Waits until every copy has left, and so has written what it counted for coverage. */
export async function closeLink({ requests, replies }: LinkEnds): Promise<void> {
  closeSync(requests);
  const unread = Buffer.alloc(piece.length);
  while ((await promisify(read)(replies, unread, 0, unread.length, null)).bytesRead > 0);
  closeSync(replies);
}
