import { EILSEQ, EINVAL, ENODATA, EOVERFLOW } from '../../kernel/errno.ts';
import type { Property } from '../tree.ts';
import { asBuffer, decodeStrings } from '../values.ts';
import type { MaybeNode, Out } from './device-node.ts';

export function of_find_property(np: MaybeNode, name: string): Property | null {
  return np?.properties.get(name) ?? null;
}

export function of_get_property(np: MaybeNode, name: string): Uint8Array | null {
  return of_find_property(np, name)?.value ?? null;
}

export function of_property_present(np: MaybeNode, name: string): boolean {
  return of_find_property(np, name) !== null;
}

export const of_property_read_bool: (np: MaybeNode, name: string) => boolean = of_property_present;

/**
 * Calls `read` if the property has `size` bytes. An empty property is too short here, not -ENODATA: the kernel keeps
 * that for a null value, which no node from a blob has.
 */
function readSized(np: MaybeNode, name: string, size: number, read: (bytes: Buffer) => void): number {
  const value = of_get_property(np, name);
  if (!value) return -EINVAL;
  if (size < 0 || value.length < size) return -EOVERFLOW;
  read(asBuffer(value));
  return 0;
}

export function of_property_read_u32_index(np: MaybeNode, name: string, index: number, out: Out<number>): number {
  return readSized(np, name, index < 0 ? -1 : (index + 1) * 4, (bytes) => {
    out.value = bytes.readUInt32BE(index * 4);
  });
}

export function of_property_read_u64_index(np: MaybeNode, name: string, index: number, out: Out<bigint>): number {
  return readSized(np, name, index < 0 ? -1 : (index + 1) * 8, (bytes) => {
    out.value = bytes.readBigUInt64BE(index * 8);
  });
}

export function of_property_read_u32(np: MaybeNode, name: string, out: Out<number>): number {
  return of_property_read_u32_index(np, name, 0, out);
}

export function of_property_read_u64(np: MaybeNode, name: string, out: Out<bigint>): number {
  return of_property_read_u64_index(np, name, 0, out);
}

/** Reads `sz` values into `out`: as many as it holds, unless told otherwise. */
export function of_property_read_u32_array(np: MaybeNode, name: string, out: number[], sz = out.length): number {
  return readSized(np, name, sz * 4, (bytes) => {
    for (let index = 0; index < sz; index++) out[index] = bytes.readUInt32BE(index * 4);
  });
}

/** Reads `sz` values into `out`: as many as it holds, unless told otherwise. */
export function of_property_read_u64_array(np: MaybeNode, name: string, out: bigint[], sz = out.length): number {
  return readSized(np, name, sz * 8, (bytes) => {
    for (let index = 0; index < sz; index++) out[index] = bytes.readBigUInt64BE(index * 8);
  });
}

export function of_property_count_elems_of_size(np: MaybeNode, name: string, size: number): number {
  const value = of_get_property(np, name);
  return value && value.length % size === 0 ? value.length / size : -EINVAL;
}

export function of_property_count_u32_elems(np: MaybeNode, name: string): number {
  return of_property_count_elems_of_size(np, name, 4);
}

export function of_property_count_u64_elems(np: MaybeNode, name: string): number {
  return of_property_count_elems_of_size(np, name, 8);
}

/** A property's strings, and the error for a search that runs past the last of them. */
function stringList(np: MaybeNode, name: string): { strings: string[]; pastEnd: number } {
  const value = of_get_property(np, name);
  if (!value) return { strings: [], pastEnd: -EINVAL };
  return { strings: decodeStrings(value), pastEnd: value.at(-1) ? -EILSEQ : -ENODATA };
}

export function of_property_read_string_index(np: MaybeNode, name: string, index: number, out: Out<string>): number {
  const { strings, pastEnd } = stringList(np, name);
  const found = strings[index];
  if (found === undefined) return pastEnd;
  out.value = found;
  return 0;
}

export function of_property_read_string(np: MaybeNode, name: string, out: Out<string>): number {
  return of_property_read_string_index(np, name, 0, out);
}

export function of_property_count_strings(np: MaybeNode, name: string): number {
  const { strings, pastEnd } = stringList(np, name);
  return strings.length === 0 || pastEnd === -EILSEQ ? pastEnd : strings.length;
}

/** The index of `string` in the list. */
export function of_property_match_string(np: MaybeNode, name: string, string: string): number {
  const { strings, pastEnd } = stringList(np, name);
  const index = strings.indexOf(string);
  return index < 0 ? pastEnd : index;
}
