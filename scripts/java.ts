/** For a JVM that tests start: it is ready sooner and compiles less, which would spoil a benchmark. */
export const QUICK_JVM: readonly string[] = [
  '-XX:TieredStopAtLevel=1',
  // That level would shrink the cache of code, and each growth of the space for classes costs a full collection.
  '-XX:ReservedCodeCacheSize=256m',
  '-XX:MetaspaceSize=256m',
  '-XX:+UnlockDiagnosticVMOptions',
  '-XX:-BytecodeVerificationRemote',
];
