/** The field holds the divisor itself, not one less. */
export const CLK_DIVIDER_ONE_BASED = 1 << 0;
/** The field holds the divisor's logarithm. */
export const CLK_DIVIDER_POWER_OF_TWO = 1 << 1;
/** A divisor of 0 passes the rate through without a warning. */
export const CLK_DIVIDER_ALLOW_ZERO = 1 << 2;
export const CLK_DIVIDER_HIWORD_MASK = 1 << 3;
/** The nearest rate wins, even if it is faster than the request. */
export const CLK_DIVIDER_ROUND_CLOSEST = 1 << 4;
export const CLK_DIVIDER_READ_ONLY = 1 << 5;
/** As `ONE_BASED`, and 0 stands for 2 to the power of the width. */
export const CLK_DIVIDER_MAX_AT_ZERO = 1 << 6;
export const CLK_DIVIDER_BIG_ENDIAN = 1 << 7;
/** From kernels later than 6.12. A field of n divides by 2(n + 1). As there, rounding still offers odd divisors. */
export const CLK_DIVIDER_EVEN_INTEGERS = 1 << 8;
