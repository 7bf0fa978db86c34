package io.ebb.agent.rewrite;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.lang.instrument.ClassFileTransformer;
import java.security.ProtectionDomain;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Has {@code AbstractByteBuf.ensureAccessible()} call {@code touch(exception)} before it throws. A
 * buffer of Ebb's then adds who released it, and Netty's own ignore the call. Only the path that
 * throws changes, and the method stays small enough to inline.
 */
public final class FaultTransformer implements ClassFileTransformer, Opcodes {
  private static final String BUFFER = "/buffer/AbstractByteBuf";

  private final Set<String> excluded;

  /**
   * Creates the transformer.
   *
   * @param excluded the packages of the Nettys to leave as they are, in lower case
   */
  public FaultTransformer(Set<String> excluded) {
    this.excluded = excluded;
  }

  @Override
  public byte @Nullable [] transform(
      @Nullable ClassLoader loader,
      @Nullable String name,
      @Nullable Class<?> redefined,
      @Nullable ProtectionDomain domain,
      byte[] bytes) {
    if (name == null || !name.endsWith(BUFFER)) {
      return null;
    }
    String root = name.substring(0, name.length() - BUFFER.length());
    if (excluded.contains(root.replace('/', '.').toLowerCase(Locale.ROOT))) {
      return null;
    }
    if (!new String(bytes, ISO_8859_1).contains("_getIntLE")) {
      return null; // Netty 4.0, which has no touch() either.
    }
    ClassReader reader = new ClassReader(bytes);
    ClassWriter writer = new ClassWriter(reader, ClassWriter.COMPUTE_MAXS);
    String touch = "(Ljava/lang/Object;)L" + root + "/buffer/ByteBuf;";
    reader.accept(
        new ClassVisitor(ASM9, writer) {
          @Override
          public MethodVisitor visitMethod(
              int access, String method, String descriptor, String signature, String[] exceptions) {
            MethodVisitor code =
                super.visitMethod(access, method, descriptor, signature, exceptions);
            return method.equals("ensureAccessible") && (access & ACC_STATIC) == 0
                ? touchingBeforeEachThrow(code, name, touch)
                : code;
          }
        },
        0);
    return writer.toByteArray();
  }

  private static MethodVisitor touchingBeforeEachThrow(
      MethodVisitor code, String owner, String touch) {
    return new MethodVisitor(ASM9, code) {
      @Override
      public void visitInsn(int opcode) {
        if (opcode == ATHROW) {
          super.visitInsn(DUP);
          super.visitVarInsn(ALOAD, 0);
          super.visitInsn(SWAP);
          super.visitMethodInsn(INVOKEVIRTUAL, owner, "touch", touch, false);
          super.visitInsn(POP);
        }
        super.visitInsn(opcode);
      }
    };
  }
}
