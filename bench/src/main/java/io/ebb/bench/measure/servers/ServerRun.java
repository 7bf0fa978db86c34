package io.ebb.bench.measure.servers;

/**
 * The figures of one server's life. Resident memory is growth since before the first connection.
 * The two figures after the idle time are NaN where there was none.
 *
 * @param compilerShare the JIT's CPU time during the load, over that of the other threads
 */
record ServerRun(
    Protocol workload,
    String allocator,
    int round,
    double requestsPerSecond,
    double cpuMicrosPerRequest,
    double compilerShare,
    double p99Millis,
    double peakResidentMiB,
    double idleResidentMiB,
    double idleHeldMiB) {}
