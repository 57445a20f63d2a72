/** V8 is tuned for programs that stay up. A process that makes one run does better with these. */
const FLAGS = [
  // vmloom's compilers are busy for a moment only. Optimising them takes cores from the guest.
  "--interrupt-budget=1000000",
  // What they make is short-lived, and dies unseen in a larger nursery.
  "--semi-space-growth-factor=16",
];

/** Flags come and go, so only the V8 of Node 20, on which these were measured, is given them. */
export function tuneForOneRun(): void {
  if (!process.versions.v8.startsWith("11.3.")) return;
  process.getBuiltinModule("node:v8").setFlagsFromString(FLAGS.join(" "));
}
