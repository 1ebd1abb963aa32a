import * as rational from './rational.ts';
import { seam } from './seam.ts';
import * as time from './time.ts';

export * from './bits.ts';
export { ERR_PTR, type ErrPtr, IS_ERR, IS_ERR_OR_NULL, PTR_ERR, PTR_ERR_OR_ZERO } from './err-ptr.ts';
export * from './errno.ts';
export { clamp, INT_MAX, UINT_MAX, ULONG_MAX } from './integers.ts';
export { attachRegister, type IoMem, ioremap } from './iomem.ts';
export * from './math.ts';
export {
  NOTIFY_BAD,
  NOTIFY_DONE,
  NOTIFY_OK,
  NOTIFY_STOP,
  NOTIFY_STOP_MASK,
  type NotifierBlock,
  notifier_from_errno,
  notifier_to_errno,
} from './notifier.ts';
export { KernelOops } from './oops.ts';
export { printk, WARN, WARN_ONCE } from './printk.ts';
export type { Fraction } from './rational.ts';
export {
  ioread32be,
  iowrite32be,
  MemoryRegister,
  type Register,
  readl,
  readl as readl_relaxed,
  writel,
  writel as writel_relaxed,
} from './registers.ts';
export { GHZ, KHZ, MHZ } from './units.ts';
export {
  type Integer,
  lower_32_bits,
  s8,
  s16,
  s32,
  s64,
  shl,
  shr,
  sign_extend32,
  u8,
  u16,
  u32,
  u64,
  upper_32_bits,
} from './widths.ts';

export const { rational_best_approximation } = seam(rational);
export const { msleep } = seam(time);
