package io.ebb.agent.rewrite;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.security.ProtectionDomain;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Has each test of JUnit or TestNG, and each method that sets one up, put its name in a system
 * property as it starts. Ebb then knows the test on an event loop too, and in any class loader.
 * Before a test returns, it asks Ebb whether it has leaked, and fails if so.
 *
 * <p>The name is that of the test that started last, so parallel tests get each other's leaks.
 */
public final class TestTransformer implements ClassFileTransformer, Opcodes {

  public void install(Instrumentation instrumentation) {
    // Loads what a transformation needs now: later, its own loading would need it.
    var unused = transform(getClass().getClassLoader(), "", null, null, new byte[0]);
    instrumentation.addTransformer(this, false);
  }

  @Override
  public byte @Nullable [] transform(
      @Nullable ClassLoader loader,
      @Nullable String name,
      @Nullable Class<?> redefined,
      @Nullable ProtectionDomain domain,
      byte[] bytes) {
    if (loader == null
        || name == null
        || name.startsWith("org/junit/")
        || name.startsWith("io/ebb/agent/rewrite/")) {
      return null;
    }
    String text = new String(bytes, ISO_8859_1);
    if (!text.contains("Lorg/junit/") && !text.contains("Lorg/testng/")) {
      return null;
    }
    ClassReader reader = new ClassReader(bytes);
    ClassWriter writer = new ClassWriter(reader, ClassWriter.COMPUTE_MAXS);
    reader.accept(
        new ClassVisitor(ASM9, writer) {
          @Override
          public MethodVisitor visitMethod(
              int access, String method, String descriptor, String signature, String[] exceptions) {
            return new TestMethod(
                super.visitMethod(access, method, descriptor, signature, exceptions),
                name.replace('/', '.') + "#" + method);
          }
        },
        0);
    return writer.toByteArray();
  }
}
