import type { Message } from '../printf.ts';
import type { Kunit } from '../test.ts';
import type { ErrorPointer, Memory } from './values.ts';

// In each signature `Rest` is nothing, or the message of the `_MSG` form.
type Tail = [] | Message;
type Nothing = null | undefined;
type Scalar = number | bigint | boolean | string | Nothing;

export type Unary<Rest extends Tail = []> = (test: Kunit, value: unknown, ...message: Rest) => void;
export type Binary<Operand, Rest extends Tail = []> = (
  test: Kunit,
  left: Operand,
  right: Operand,
  ...message: Rest
) => void;

export type Equality<Rest extends Tail = []> = Binary<Scalar, Rest>;
export type Ordering<Rest extends Tail = []> = Binary<number | bigint, Rest>;
export type Pointers<Rest extends Tail = []> = Binary<unknown, Rest>;
export type Structures<Rest extends Tail = []> = Binary<unknown, Rest>;
export type Strings<Rest extends Tail = []> = Binary<string | Nothing, Rest>;
export type Memories<Rest extends Tail = []> = (
  test: Kunit,
  left: Memory | Nothing,
  right: Memory | Nothing,
  ...rest: Rest extends [] ? [size?: number] : [size: number, ...message: Rest]
) => void;

export type NarrowsTrue<Rest extends Tail = []> = (test: Kunit, value: unknown, ...message: Rest) => asserts value;
export type NarrowsFalse<Rest extends Tail = []> = (
  test: Kunit,
  value: unknown,
  ...message: Rest
) => asserts value is false | 0 | 0n | '' | Nothing;
export type NarrowsString<Rest extends Tail = []> = (
  test: Kunit,
  left: string | Nothing,
  right: string | Nothing,
  ...message: Rest
) => asserts left is string;
export type NarrowsNull<Rest extends Tail = []> = (
  test: Kunit,
  pointer: unknown,
  ...message: Rest
) => asserts pointer is Nothing;
export type NarrowsNotNull<Rest extends Tail = []> = <Pointer>(
  test: Kunit,
  pointer: Pointer,
  ...message: Rest
) => asserts pointer is NonNullable<Pointer>;
export type NarrowsValid<Rest extends Tail = []> = <Pointer>(
  test: Kunit,
  pointer: Pointer,
  ...message: Rest
) => asserts pointer is Exclude<Pointer, ErrorPointer | Nothing>;
