package io.ebb.agent;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.agent.harness.Jars;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.JarFile;
import java.util.zip.ZipEntry;
import org.junit.jupiter.api.Test;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * An event loop may carry virtual threads. If it waits for a monitor or a queued lock, the next
 * owner may be one of those, which can't run until the loop does. So neither the agent nor the
 * library has any.
 */
class NoMonitorsIT {
  private static final String LOCKING_TYPES =
      "java/util/(WeakHashMap|Hashtable|Vector|concurrent/(ConcurrentHashMap|CopyOnWrite\\w+|\\w*Blocking\\w+|Semaphore|locks/\\w*Lock))|java/lang/StringBuffer";

  private static final List<String> OFF_THE_LOOPS =
      List.of(
          "io/ebb/agent/shaded/",
          "io/ebb/agent/command/", // It has a process, or a thread, of its own.
          "io/ebb/agent/loading/HiddenLoader", // The JVM pins a thread that loads a class.
          // Their list changes only while an allocator is made, which the agent does off the loops.
          "io/ebb/agent/LimitParts",
          "io/ebb/internal/memory/space/SharedLimit");

  private final List<String> found = new ArrayList<>();

  @Test
  void noCodeThatAnEventLoopCanRunTakesAMonitor() throws IOException {
    int classes = 0;
    try (JarFile jar = new JarFile(Jars.agent())) {
      for (ZipEntry entry : jar.stream().toList()) {
        String name = entry.getName().replace("META-INF/ebb/", "");
        if (name.matches("io/ebb/.*\\.class")
            && OFF_THE_LOOPS.stream().noneMatch(name::startsWith)) {
          new ClassReader(jar.getInputStream(entry)).accept(new Search(name), 0);
          classes++;
        }
      }
    }

    assertThat(classes).isGreaterThan(200);
    assertThat(found).isEmpty();
  }

  private final class Search extends ClassVisitor {
    private final String file;

    Search(String file) {
      super(Opcodes.ASM9);
      this.file = file;
    }

    @Override
    public MethodVisitor visitMethod(
        int access, String name, String descriptor, String signature, String[] exceptions) {
      note((access & Opcodes.ACC_SYNCHRONIZED) != 0, name);
      return new MethodVisitor(api) {
        @Override
        public void visitInsn(int opcode) {
          note(opcode == Opcodes.MONITORENTER, name);
        }

        @Override
        public void visitMethodInsn(
            int opcode, String owner, String called, String type, boolean isInterface) {
          note(
              owner.matches(LOCKING_TYPES) || called.startsWith("synchronized"),
              name + " " + owner);
        }
      };
    }

    private void note(boolean locks, String where) {
      if (locks) {
        found.add(file + " " + where);
      }
    }
  }
}
