/** For durations. `performance.now` would do, but loading it is a noticeable part of a short run. */
export function nowMs(): number {
  return process.uptime() * 1000;
}
