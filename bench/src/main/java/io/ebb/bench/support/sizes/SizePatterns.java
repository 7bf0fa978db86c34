package io.ebb.bench.support.sizes;

import static io.ebb.bench.support.sizes.SizePattern.logNormal;
import static io.ebb.bench.support.sizes.SizePattern.logUniform;

import io.ebb.bench.support.input.BenchException;
import io.ebb.bench.support.input.Require;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The size patterns by name. One more line here makes a pattern known to every part. */
public final class SizePatterns {
  private static final int KIB = 1024;
  private static final int MIB = 1024 * KIB;

  private final Map<String, SizePattern> byName = new LinkedHashMap<>();
  private final boolean hasHistogram;

  /** Reads the histogram behind {@code proxy} and {@code traffic}, if there is one. */
  public SizePatterns(@Nullable Path histogram) {
    hasHistogram = histogram != null;
    byName.put("gateway", logNormal(7.6, 1, 8, MIB));
    byName.put("large", logUniform(64 * KIB, 2 * MIB));
    // Made up after the tuning, to check that it didn't fit itself to the patterns above.
    byName.put("rpc", logUniform(9, 512).mixedWith(0.2, logNormal(9.2, 0.5, KIB, 64 * KIB)));
    byName.put(
        "media", logNormal(7.1, 0.15, 200, 1500).mixedWith(0.02, logUniform(32 * KIB, 512 * KIB)));
    if (histogram == null) {
      byName.put("proxy", get("gateway"));
    } else {
      byName.put("proxy", HistogramReader.read(histogram));
      byName.put("traffic", get("proxy"));
    }
  }

  /** Takes a name, one size such as {@code 128k}, or a range such as {@code 64k-4m}. */
  public SizePattern get(String name) {
    SizePattern pattern = byName.get(name);
    return pattern != null ? pattern : parse(name);
  }

  /** Returns the name for a report, which owns up to a stand-in. */
  public String label(String name) {
    get(name);
    return name.equals("proxy") && !hasHistogram ? "gateway for proxy" : name;
  }

  private SizePattern parse(String name) {
    String[] ends = name.split("-", 2);
    int from = size(ends[0], name);
    int to = size(ends[ends.length - 1], name);
    return from == to ? random -> from : logUniform(from, to);
  }

  private int size(String text, String name) {
    if (text.isEmpty() || !Character.isDigit(text.charAt(0))) {
      throw new BenchException(
          "there is no size pattern '%s'. Use one of %s, a size such as 128k, or a range such as 64k-4m."
              .formatted(name, byName.keySet()));
    }
    try {
      int size = ByteSize.parse(text, 1, ' ');
      return Require.between("the size in '" + name + "'", size, 1, ByteSize.MAX);
    } catch (NumberFormatException e) {
      throw new BenchException("the size '%s' %s.".formatted(text, e.getMessage()), e);
    }
  }
}
