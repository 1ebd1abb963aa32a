import { InputError } from '../../framework/input/input-error.ts';
import { errorCode } from './system-error.ts';

/** How much of a file's start `isGzip` wants to see. */
export const SIGNATURE_BYTES = 10;

const GZIP = /^1f8b08/;
/** By their first bytes in hex, each with the command that unpacks it. */
const NOT_READ: readonly (readonly [signature: RegExp, format: string, command: string])[] = [
  [/^fd377a585a00/, 'an xz file', 'xz -dc'],
  [/^5d0000/, 'an lzma file', 'xz -dc'],
  [/^(?:28b52ffd|5.2a4d18)/, 'a zstd file', 'zstd -dc'],
  [/^425a683.314159265359/, 'a bzip2 file', 'bzip2 -dc'],
  [/^(?:04224d18|02214c18)/, 'an lz4 file', 'lz4 -dc'],
  [/^894c5a4f000d0a1a0a/, 'an lzop file', 'lzop -dc'],
  [/^504b0304/, 'a zip archive', 'unzip -p'],
  [/^377abcaf271c/, 'a 7z archive', '7z x -so'],
];

/** Throws for every other kind of compression, since its bytes would otherwise be taken for odd text. */
export function isGzip(start: Uint8Array, file: string): boolean {
  const hex = Buffer.from(start.subarray(0, SIGNATURE_BYTES)).toString('hex');
  const [, format, command] = NOT_READ.find(([signature]) => signature.test(hex)) ?? [];
  if (format) throw new InputError(`it is ${format}, and only gzip is read; unpack it with ${command}`, { file });
  return GZIP.test(hex);
}

/** Few runs need it, so none should wait for it to load. */
export const zlib = (): typeof import('node:zlib') => process.getBuiltinModule('node:zlib');

/** Words for zlib's complaints. Any other error comes back as it is. */
export function gzipError(error: unknown, file: string): unknown {
  const code = errorCode(error);
  if (!code?.startsWith('Z_')) return error;
  return new InputError(`its gzip data is ${code === 'Z_BUF_ERROR' ? 'cut off' : 'damaged'}`, { file });
}

async function* gunzipChunks(packed: AsyncIterable<Uint8Array>, file: string): AsyncGenerator<Uint8Array> {
  const { pipeline } = await import('node:stream');
  async function* copies(): AsyncGenerator<Buffer> {
    for await (const chunk of packed) yield Buffer.from(chunk);
  }
  try {
    // Errors on either side surface in the reading.
    yield* pipeline(copies(), zlib().createGunzip({ chunkSize: 1 << 16 }), () => {});
  } catch (error) {
    throw gzipError(error, file);
  }
}

/** A stream's bytes, unpacked if they turn out to be gzip. A chunk need last only until the next. */
export async function* unpackChunks(chunks: AsyncGenerator<Uint8Array>, file: string): AsyncGenerator<Uint8Array> {
  try {
    let start = Buffer.alloc(0);
    while (start.length < SIGNATURE_BYTES) {
      const next = await chunks.next();
      if (next.done) break;
      start = Buffer.concat([start, next.value]);
    }
    async function* whole(): AsyncGenerator<Uint8Array> {
      yield start;
      yield* chunks;
    }
    yield* isGzip(start, file) ? gunzipChunks(whole(), file) : whole();
  } finally {
    void chunks.return(undefined);
  }
}
