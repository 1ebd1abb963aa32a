/** Files that hold several blobs: one after another, as `cat` makes, or in the table of Android's `dtbo.img`. */
import { InputError } from '../../input/input-error.ts';
import { asBuffer, encodeCells } from '../values.ts';
import { HEADER_BYTES, MAGIC } from './format.ts';
import { isBlob } from './read-blob.ts';

const MAX_BLOBS = 10_000;

/** The magic number, and where the header has its entries' size, number and start. An entry starts with size and offset. */
const ANDROID_TABLE = { magic: 0xd7b7ab1e, entrySizeAt: 12, countAt: 16, entriesAt: 20, headerBytes: 32 } as const;

/** Images that hold devicetrees and are not read, by their first bytes. */
const OTHER_IMAGES = {
  'ANDROID!': 'an Android boot image; take its devicetree out with unpack_bootimg',
  VNDRBOOT: 'an Android vendor boot image; take its devicetree out with unpack_bootimg',
  QCDT: "a Qualcomm table of devicetrees, which is not read; take the board's blob out first",
  DTBH: "a Samsung table of devicetrees, which is not read; take the board's blob out first",
};

const isAndroidTable = (bytes: Buffer): boolean => bytes.length >= 4 && bytes.readUInt32BE(0) === ANDROID_TABLE.magic;

function otherImage(bytes: Buffer): string | undefined {
  return Object.entries(OTHER_IMAGES).find(([magic]) => bytes.toString('latin1', 0, magic.length) === magic)?.[1];
}

/** True for a lone blob too. */
export function isBlobContainer(bytes: Buffer): boolean {
  return isBlob(bytes) || isAndroidTable(bytes) || otherImage(bytes) !== undefined;
}

function tableEntries(table: Buffer, file: string): Buffer[] {
  const refuse = (reason: string): never => {
    throw new InputError(`it is an Android table of devicetrees, ${reason}`, { file });
  };
  const slice = (start: number, size: number): Buffer =>
    start + size <= table.length ? table.subarray(start, start + size) : refuse('and is cut off');
  const header = slice(0, ANDROID_TABLE.headerBytes);
  const count = header.readUInt32BE(ANDROID_TABLE.countAt);
  if (count === 0 || count > MAX_BLOBS) refuse(`with ${count} entries; 1 to ${MAX_BLOBS} can be read`);
  return Array.from({ length: count }, (_, index) => {
    const at = header.readUInt32BE(ANDROID_TABLE.entriesAt) + index * header.readUInt32BE(ANDROID_TABLE.entrySizeAt);
    const entry = slice(at, 8);
    const blob = slice(entry.readUInt32BE(4), entry.readUInt32BE(0));
    return isBlob(blob)
      ? blob
      : refuse(`and entry ${index + 1} is compressed or no blob; unpack it with mkdtboimg dump`);
  });
}

/** Padding, or a signature, may stand between the blobs and after them. */
function concatenated(bytes: Buffer, file: string): Buffer[] {
  const magic = encodeCells([MAGIC]);
  const blobs: Buffer[] = [];
  for (let start = 0; start >= 0; ) {
    const rest = bytes.subarray(start);
    if (blobs.push(rest) > MAX_BLOBS)
      throw new InputError(`it holds more than the limit of ${MAX_BLOBS} blobs`, { file });
    // What has no sound header is left for the reader to explain.
    const size = isBlob(rest) && rest.length >= HEADER_BYTES ? rest.readUInt32BE(4) : 0;
    start = size < HEADER_BYTES ? -1 : bytes.indexOf(magic, start + size);
  }
  return blobs;
}

/** At least one. Each may run on past its own end. */
export function blobsIn(content: Uint8Array, file: string): Buffer[] {
  const bytes = asBuffer(content);
  const image = otherImage(bytes);
  if (image) throw new InputError(`it is ${image}`, { file });
  return isAndroidTable(bytes) ? tableEntries(bytes, file) : concatenated(bytes, file);
}
