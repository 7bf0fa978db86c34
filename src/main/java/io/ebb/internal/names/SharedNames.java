package io.ebb.internal.names;

/**
 * The names by which the agent, the command and the library find each other across class loaders.
 * Each may be of another version than the others, so a name here can be added but never changed.
 *
 * <p>All are constants, which the compiler copies. So the agent can use them without this class.
 */
public final class SharedNames {
  // Library classes that the agent and the command load by name, and their members.
  public static final String ENTRY_CLASS = "io.ebb.AgentEntry";
  public static final String CHECK_FIT = "checkFit";
  public static final String ALLOCATOR_METHOD = "allocator";
  public static final String OPEN_ACCOUNT = "openAccount";
  public static final String PASSES = "passes";
  public static final String OWN_HELD_BYTES = "ownHeldBytes";
  public static final String OWN_CACHED_BYTES = "ownCachedBytes";
  public static final String WATCH_QUEUES = "watchQueues";
  public static final String WATCH_UNPOOLED = "watchUnpooled";
  public static final String FAILURES_OF = "failuresOf";
  public static final String ALLOCATOR_CLASS = "io.ebb.EbbAllocator";
  public static final String BEAN_CLASS = "io.ebb.jmx.AllocatorBean";
  public static final String DYNAMIC_BEAN = "dynamic";
  public static final String METER_BINDER_CLASS = "io.ebb.micrometer.EbbMeterBinder";
  public static final String FIRST_BINDING = "firstBinding";

  // The command finds these by the ends of their names, since a program may have shaded Ebb.
  public static final String ALLOCATOR_SUFFIX = ".EbbAllocator";
  public static final String CONTROL_SUFFIX = ".internal.control.Control";
  public static final String ANSWER = "answer";

  // The agent's class that the library loads by name, and its fields.
  public static final String LIMIT_CLASS = "io.ebb.agent.LimitParts";
  public static final String LIMIT_HELD = "HELD";
  public static final String LIMIT_CACHED = "CACHED";
  public static final String LIMIT_RECLAIMERS = "RECLAIMERS";

  // The field that the agent adds to Netty's allocators, and the figures that they ask an account
  // for.
  public static final String DIRECT_MAKER = "ebb$direct";
  public static final String USED_DIRECT = "usedDirectMemory";
  public static final String USED_HEAP = "usedHeapMemory";
  public static final String PINNED_DIRECT = "pinnedDirectMemory";
  public static final String PINNED_HEAP = "pinnedHeapMemory";

  // What the library asks the agent of a write queue. Only its event loop may ask for the messages.
  public static final String QUEUE_BYTES = "bytes";
  public static final String QUEUE_BEHIND_NANOS = "behindNanos";
  public static final String QUEUE_UNWRITABLE_NANOS = "unwritableNanos";
  public static final String QUEUE_IS_OPEN = "isOpen";
  public static final String QUEUE_IS_STREAM = "isStream";
  public static final String QUEUE_LOCAL = "local";
  public static final String QUEUE_REMOTE = "remote";
  public static final String QUEUE_LOOP = "loop";
  public static final String QUEUE_HIGH_WATER_MARK = "highWaterMark";
  public static final String QUEUE_WRITER = "writer";
  public static final String QUEUE_MESSAGES = "messages";

  // The channel's attribute, and the first element of the hint, by which codecs tell of a request.
  public static final String REQUEST_NOTE = "ebb.request";

  // The command's requests, and their arguments.
  public static final String REQUEST = "request";
  public static final String STATUS = "status";
  public static final String DUMP = "dump";
  public static final String LEAKS = "leaks";
  public static final String LEAKS_JSON = "leaksJson";
  public static final String TRACK = "track";
  public static final String SIZES = "sizes";
  public static final String TRIM = "trim";
  public static final String LEVEL = "level";
  public static final String MILLIS = "millis";

  // The fields of the answers.
  public static final String ALLOCATOR = "allocator";
  public static final String ERROR = "error";
  public static final String TEXT = "text";
  public static final String JSON = "json";
  public static final String CSV = "csv";
  public static final String LIVE_BUFFERS = "liveBuffers";
  public static final String LIVE_BYTES = "liveBytes";
  public static final String HELD_BYTES = "heldBytes";
  public static final String DIRECT_BYTES = "directBytes";
  public static final String CACHED_BYTES = "cachedBytes";
  public static final String HANDED_OUT_BYTES = "handedOutBytes";
  public static final String EMPTY_BYTES = "emptyBytes";
  public static final String GIVEN_BACK_BYTES = "givenBackBytes";
  public static final String MAX_DIRECT_MEMORY = "maxDirectMemory";
  public static final String REFUSALS = "refusals";
  public static final String BACKLOGS = "backlogs";
  public static final String UNPOOLED_BYTES = "unpooledBytes";
  public static final String UNPOOLED_BEYOND_JVM_BYTES = "unpooledBeyondJvmBytes";
  public static final String FALLBACK_BYTES = "fallbackBytes";
  public static final String RESIDENT_BYTES = "residentBytes";
  public static final String JAVA_HEAP_BYTES = "javaHeapBytes";
  public static final String JVM_DIRECT_BYTES = "jvmDirectBytes";
  public static final String GROWTH_MILLIS = "growthMillis";
  public static final String RESIDENT_GROWTH = "residentGrowth";
  public static final String NETTY_GROWTH = "nettyGrowth";

  private SharedNames() {}
}
