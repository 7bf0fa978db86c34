package io.ebb.internal.os;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ControlGroupsTest {
  @TempDir Path root;

  private void write(String file, String... lines) throws IOException {
    Path path = root.resolve(file);
    Files.createDirectories(path.getParent());
    Files.writeString(path, String.join("\n", lines) + "\n");
  }

  private boolean isNear() {
    return new ControlGroups(root.toString()).isNearMemoryLimit();
  }

  @ParameterizedTest
  @CsvSource({
    "1000, max, 790,   0, false",
    "1000, max, 800,   0, true",
    "1000, max, 990, 100, false",
    "1000, max, 990,  90, true",
    "max,  900, 790,   0, true",
    "max,  max, 990,   0, false",
    "'',   ?,   990,   0, false"
  })
  void fourFifthsAreNearAndThePageCacheDoesNotCount(
      String max, String high, String used, int cacheHalf, boolean near) throws IOException {
    write("proc/self/cgroup", "0::/");
    write("sys/fs/cgroup/memory.max", max);
    write("sys/fs/cgroup/memory.high", high);
    write("sys/fs/cgroup/memory.current", used);
    write(
        "sys/fs/cgroup/memory.stat",
        "anon 700",
        "inactive_file " + cacheHalf,
        "active_file " + cacheHalf);

    assertThat(isNear()).isEqualTo(near);
  }

  @Test
  void aParentsLimitBindsToo() throws IOException {
    write("proc/self/cgroup", "0::/pod:1/app");
    write("sys/fs/cgroup/pod:1/app/memory.max", "max");
    write("sys/fs/cgroup/pod:1/app/memory.current", "100");
    write("sys/fs/cgroup/pod:1/memory.max", "1000");
    write("sys/fs/cgroup/pod:1/memory.current", "900");

    assertThat(isNear()).isTrue();
  }

  @ParameterizedTest
  @CsvSource({"1000, true", "2000, false", "9223372036854771712, false"})
  void inVersionOneAContainerSeesItsOwnGroupAtTheTop(String limit, boolean near)
      throws IOException {
    write("proc/self/cgroup", "5:cpu,cpuacct:/docker/1", "4:memory:/docker/1", "0::/");
    write("sys/fs/cgroup/memory/memory.limit_in_bytes", limit);
    write("sys/fs/cgroup/memory/memory.usage_in_bytes", "950");
    write("sys/fs/cgroup/memory/memory.stat", "inactive_file 900", "total_inactive_file 50");

    assertThat(isNear()).isEqualTo(near);
  }

  @ParameterizedTest
  @CsvSource({
    "1000, 50, true",
    "1000, 200, false",
    "2000, 0, false",
    "9223372036854771712, 0, false"
  })
  void inVersionOneAHiddenParentsLimitBinds(String limit, int cache, boolean near)
      throws IOException {
    write("proc/self/cgroup", "4:memory:/ecs/task/container");
    write("sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712");
    write("sys/fs/cgroup/memory/memory.usage_in_bytes", "950");
    write(
        "sys/fs/cgroup/memory/memory.stat",
        "hierarchical_memsw_limit 900",
        "hierarchical_memory_limit " + limit,
        "total_inactive_file " + cache);

    assertThat(isNear()).isEqualTo(near);
  }

  @Test
  void withNoCgroupsThereIsNoLimit() {
    assertThat(isNear()).isFalse();
  }
}
