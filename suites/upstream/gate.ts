/** The suites of the kernel's clk_gate_test module, in its order. */

export * from './gate-registration.ts';
export * from './gate-switching.ts';
