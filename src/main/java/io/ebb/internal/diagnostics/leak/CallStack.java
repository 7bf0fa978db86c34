package io.ebb.internal.diagnostics.leak;

import io.ebb.internal.jvm.OwnFrames;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Frames, from Ebb's caller down. It is immutable, and quick as a key. */
public final class CallStack {
  public static final CallStack NONE = new CallStack(List.of());

  private static final int SITE_FRAMES = 24;
  private static final int SITE_FRAMES_FROM_APPLICATION = 4;

  private static final List<String> FRAMEWORKS =
      List.of(
          "akka.",
          "com.fasterxml.",
          "com.google.common.",
          "com.google.protobuf.",
          "com.linecorp.armeria.",
          "com.sun.",
          "io.ebb.internal.",
          "io.grpc.",
          "io.lettuce.",
          "io.micrometer.",
          "io.micronaut.",
          "io.netty.",
          "io.opentelemetry.",
          "io.quarkus.",
          "io.r2dbc.",
          "io.reactivex.",
          "io.rsocket.",
          "io.smallrye.",
          "io.vertx.",
          "java.",
          "javax.",
          "jdk.",
          "kotlin.",
          "kotlinx.",
          "org.apache.pekko.",
          "org.junit.",
          "org.springframework.",
          "reactor.",
          "scala.",
          "sun.",
          "tools.jackson.");

  private final List<StackTraceElement> frames;
  private final int hash;
  private final int applicationFrame;
  private final CallStack site;

  CallStack(List<StackTraceElement> frames) {
    this.frames = frames;
    hash = frames.hashCode();
    int first = 0;
    while (first < frames.size() && !isApplications(frames.get(first))) {
      first++;
    }
    applicationFrame = first < frames.size() ? first : -1;
    int length = siteLength(frames, applicationFrame);
    site = frames.size() <= length ? this : new CallStack(frames.subList(0, length));
  }

  /** A framework has many ways to one line of the application, and that line is one site. */
  private static int siteLength(List<StackTraceElement> frames, int applicationFrame) {
    if (applicationFrame < 0) {
      return SITE_FRAMES;
    }
    int most = Math.max(SITE_FRAMES, applicationFrame + SITE_FRAMES_FROM_APPLICATION);
    int last = Math.min(most, frames.size()) - 1;
    while (!isApplications(frames.get(last))) {
      last--;
    }
    return Math.min(most, last + SITE_FRAMES_FROM_APPLICATION);
  }

  /** Whether a frame belongs to neither the JDK nor a well-known framework. */
  public static boolean isApplications(StackTraceElement frame) {
    return isApplications(frame.getClassName());
  }

  public static boolean isApplications(String name) {
    return !name.contains(".io.netty.") && FRAMEWORKS.stream().noneMatch(name::startsWith);
  }

  /**
   * The frame that did something to a buffer: the first outside the buffers, and outside the
   * methods by which messages and frameworks pass a retain or a release on. Null if there is none.
   */
  public @Nullable StackTraceElement caller() {
    for (StackTraceElement frame : frames) {
      String type = frame.getClassName();
      boolean passesOn =
          OwnFrames.include(type)
              || type.startsWith("io.netty.buffer.")
              || type.startsWith("io.netty.util.internal.Ref")
              || (!isApplications(frame)
                  && frame.getMethodName().matches("(retain|release|safeRelease).*"));
      if (!passesOn) {
        return frame;
      }
    }
    return null;
  }

  /** Without the frames above the {@link #caller}, which differ between kinds of buffer. */
  public CallStack fromCaller() {
    StackTraceElement caller = caller();
    return caller == null
        ? this
        : new CallStack(frames.subList(frames.indexOf(caller), frames.size()));
  }

  public List<StackTraceElement> frames() {
    return frames;
  }

  /** The index of the first frame that is the application's, or -1. */
  public int applicationFrame() {
    return applicationFrame;
  }

  /** The top frames, which tell sites apart. They reach the application's code, however deep. */
  public CallStack site() {
    return site;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other
        || (other instanceof CallStack that && hash == that.hash && frames.equals(that.frames));
  }

  @Override
  public int hashCode() {
    return hash;
  }
}
