export type KnownCauseId =
  | "heap"
  | "driver-heap"
  | "executor-lost"
  | "fetch-failed"
  | "gpu-memory"
  | "array-limit"
  | "metaspace"
  | "threads"
  | "container-memory"
  | "result-size"
  | "broadcast-size"
  | "broadcast-timeout"
  | "kryo-buffer"
  | "task-size"
  | "disk-full"
  | "python-memory"
  | "connection-pool"
  | "python-crash"
  | "preempted"
  | "heartbeat"
  | "node-lost";

export interface FailureCause {
  id: KnownCauseId | `error ${string}`;
  title: string;
  pattern: RegExp;
  /** An executor failed because of it, so failed fetches may be its follow-on errors. */
  killsExecutors?: boolean;
  /** The cluster took the executor back: the job did nothing wrong. */
  external?: boolean;
}

export const HEAP: FailureCause = {
  id: "heap",
  title: "Out of heap memory",
  pattern:
    /(?<!On)OutOfMemoryError|Java heap space|GC overhead limit|Unable to acquire \d+ bytes|(?:exit (?:code|status)|with code):? 52\b|JVM OOM/i,
  killsExecutors: true,
};

export const DRIVER_HEAP: FailureCause = {
  id: "driver-heap",
  title: "The driver ran out of memory",
  pattern: /Not enough memory to build and broadcast/,
};

export const LOST_EXECUTOR: FailureCause = {
  id: "executor-lost",
  title: "Executors were lost",
  pattern: /Executor Process Lost|worker lost|Slave lost|exited with code [1-9]|exit (?:code|status):? -?[1-9]/i,
  killsExecutors: true,
};

export const FETCH_FAILED: FailureCause = {
  id: "fetch-failed",
  title: "Shuffle data could not be fetched",
  pattern: /FetchFailed|Missing an output location for shuffle/,
};

/** The first that matches is the cause, so the specific come before the general. */
const CAUSES: FailureCause[] = [
  {
    id: "gpu-memory",
    title: "Out of GPU memory",
    pattern: /Gpu\w*OOM|GPU OutOfMemory|\bRMM\b|cudaErrorMemoryAllocation|CUDA out of memory|std::bad_alloc/,
  },
  DRIVER_HEAP,
  {
    id: "array-limit",
    title: "One value is too large for the JVM",
    pattern: /Requested array size exceeds VM limit|Cannot grow BufferHolder|Size exceeds Integer\.MAX_VALUE/,
  },
  {
    id: "metaspace",
    title: "Out of memory for classes",
    pattern: /OutOfMemoryError:? (?:Metaspace|PermGen|Compressed class space)/,
    killsExecutors: true,
  },
  {
    id: "threads",
    title: "Out of threads",
    pattern: /unable to create (?:new )?native thread/,
  },
  {
    id: "container-memory",
    title: "Killed for memory outside the heap",
    pattern:
      /exceeding (?:physical |virtual )?memory limits|beyond (?:the ')?(?:physical|virtual)'? memory limit|OOMKilled|low on resource: memory|exit status:? -10[34]\b|[Dd]irect buffer memory|OutOfDirectMemoryError/i,
    killsExecutors: true,
  },
  HEAP,
  {
    id: "result-size",
    title: "The result is too large for the driver",
    pattern: /bigger than spark\.driver\.maxResultSize/,
  },
  {
    id: "broadcast-size",
    title: "A table is too large to broadcast",
    pattern: /Cannot broadcast the table/,
  },
  {
    id: "broadcast-timeout",
    title: "A broadcast timed out",
    pattern: /Could not execute broadcast in/,
  },
  {
    id: "kryo-buffer",
    title: "Kryo's buffer is too small",
    pattern: /Kryo serialization failed: Buffer overflow/,
  },
  {
    id: "task-size",
    title: "A task is too large to send",
    pattern: /exceeds max allowed: spark\.rpc\.message\.maxSize/,
  },
  {
    id: "disk-full",
    title: "A local disk is full",
    pattern:
      /No space left on device|ephemeral[- ]storage|Usage of EmptyDir volume|local-dirs? (?:are bad|usable space)/,
    killsExecutors: true,
  },
  {
    id: "python-memory",
    title: "Python ran out of memory",
    pattern: /^[\w.]*\b_?(?:Array|Arrow)?MemoryError\b/,
  },
  {
    id: "connection-pool",
    title: "The storage client ran out of connections",
    pattern: /Timeout waiting for connection from pool/,
  },
  {
    id: "python-crash",
    title: "A Python worker crashed",
    pattern: /Python worker exited unexpectedly/,
  },
];

/** Their words could be in any error, so they are looked for only in the reason why an executor was lost. */
const LOSSES: FailureCause[] = [
  {
    id: "preempted",
    title: "The cluster took executors back",
    pattern: /preempt|decommission|spot instance|exit status:? -102\b|deleted by a user or the framework|\bEvicted\b/i,
    killsExecutors: true,
    external: true,
  },
  {
    id: "heartbeat",
    title: "Executors stopped answering",
    pattern: /heartbeat timed out/,
    killsExecutors: true,
  },
  {
    id: "node-lost",
    title: "A node was lost",
    pattern: /lost\* node|exit status:? -10[01]\b/i,
    killsExecutors: true,
    external: true,
  },
];

export function causeOfLoss(reason: string): FailureCause | undefined {
  return knownCause(reason) ?? LOSSES.find(({ pattern }) => pattern.test(reason));
}

export function knownCause(text: string): FailureCause | undefined {
  return CAUSES.find(({ pattern }) => pattern.test(text));
}

/** An error of the job's own. Those that differ only in numbers are one cause. */
export function errorCause(text: string): FailureCause {
  return {
    id: `error ${text.slice(0, 120).replace(/\d+/g, "0")}`,
    title: "An error in the job",
    pattern: /^/,
  };
}
