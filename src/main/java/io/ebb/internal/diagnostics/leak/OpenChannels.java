package io.ebb.internal.diagnostics.leak;

import io.ebb.internal.jvm.WeakList;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.CompositeByteBuf;
import io.netty.util.AttributeKey;
import io.netty.util.AttributeMap;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds the buffers that open channels keep for themselves, such as a decoder's unfinished frame. A
 * test suite that leaves a connection open hasn't leaked those.
 *
 * <p>They are the ones in a field of a handler, or of a part of it. Arrays and the JDK's
 * collections aren't searched, since that is where a handler hoards. Any thread may call this.
 */
public final class OpenChannels {
  private static final int DEPTH = 3;
  private static final AttributeKey<Boolean> SEEN = AttributeKey.valueOf("ebb.seen");
  private static final WeakList<Object> CHANNELS = new WeakList<>();

  private static volatile boolean wanted;

  private OpenChannels() {}

  /** From now on, notes each channel through which a tracked buffer passes. */
  public static void watch() {
    wanted = true;
  }

  static void saw(AttributeMap channel) {
    if (wanted && channel.attr(SEEN).setIfAbsent(true) == null) {
      CHANNELS.add(channel);
    }
  }

  /** Their own buffers, and whatever those are made of. */
  public static Set<Object> ownBuffers() {
    Set<Object> buffers = Collections.newSetFromMap(new IdentityHashMap<>());
    for (Object channel : CHANNELS.all()) {
      try {
        Handler.allOfOpen(channel).forEach(handler -> search(handler, DEPTH, buffers));
      } catch (RuntimeException ignored) {
        // Its loop has changed something meanwhile. The caller asks again before it fails a run.
      }
    }
    return buffers;
  }

  private static void search(@Nullable Object holder, int depth, Set<Object> buffers) {
    if (holder instanceof ByteBuf buffer) {
      add(buffer, buffers);
    } else if (holder != null && depth > 0) {
      for (Class<?> type = holder.getClass();
          type != null && !type.getName().startsWith("java.");
          type = type.getSuperclass()) {
        valuesOf(type, holder).forEach(value -> search(value, depth - 1, buffers));
      }
    }
  }

  private static List<Object> valuesOf(Class<?> type, Object holder) {
    List<Object> values = new ArrayList<>();
    try {
      for (Field field : type.getDeclaredFields()) {
        if (!Modifier.isStatic(field.getModifiers()) && field.trySetAccessible()) {
          values.add(field.get(holder));
        }
      }
    } catch (IllegalAccessException | LinkageError ignored) {
      // A field's type is an optional class that is absent.
    }
    return values;
  }

  private static void add(ByteBuf buffer, Set<Object> buffers) {
    if (!buffers.add(buffer) || buffer.refCnt() == 0) {
      return;
    }
    if (buffer.unwrap() != null) {
      add(buffer.unwrap(), buffers);
    } else if (buffer instanceof CompositeByteBuf composite) {
      composite.forEach(component -> add(component, buffers));
    }
  }
}
