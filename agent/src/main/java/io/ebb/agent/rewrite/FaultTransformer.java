package io.ebb.agent.rewrite;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.lang.instrument.ClassFileTransformer;
import java.security.ProtectionDomain;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Has {@code AbstractByteBuf.ensureAccessible()} show its exception to a buffer of Ebb's before it
 * throws, which then adds who released it. Only the path that throws changes, and the method stays
 * small enough to inline.
 *
 * <pre>{@code
 * private void ebb$explain(Throwable fault) {
 *   ByteBuf buffer = this instanceof AbstractDerivedByteBuf ? unwrap() : this;
 *   if (buffer is Ebb's) buffer.touch(fault);   // A program's own touch() may come back here.
 * }
 * }</pre>
 */
public final class FaultTransformer implements ClassFileTransformer, Opcodes {
  private static final String BUFFER = "/buffer/AbstractByteBuf";
  private static final String EXPLAIN = "ebb$explain";
  private static final String EXPLAIN_TYPE = "(Ljava/lang/Throwable;)V";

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
    String text = new String(bytes, ISO_8859_1);
    if (!text.contains("_getIntLE") || text.contains(EXPLAIN)) {
      return null; // Netty 4.0, which has no touch() either, or a class that has the change.
    }
    if (redefined != null
        && Stream.of(redefined.getDeclaredMethods())
            .noneMatch(method -> method.getName().equals(EXPLAIN))) {
      return null; // A redefinition must keep the members that the class has.
    }
    ClassReader reader = new ClassReader(bytes);
    ClassWriter writer = new ClassWriter(reader, ClassWriter.COMPUTE_MAXS);

    reader.accept(
        new ClassVisitor(ASM9, writer) {
          @Override
          public MethodVisitor visitMethod(
              int access, String method, String descriptor, String signature, String[] exceptions) {
            MethodVisitor code =
                super.visitMethod(access, method, descriptor, signature, exceptions);
            return method.equals("ensureAccessible") && (access & ACC_STATIC) == 0
                ? explainingEachThrow(code, name)
                : code;
          }
        },
        0);
    addExplain(writer, root);
    return writer.toByteArray();
  }

  private static void addExplain(ClassWriter writer, String root) {
    String byteBuf = root + "/buffer/ByteBuf";
    MethodVisitor code =
        writer.visitMethod(ACC_PRIVATE | ACC_SYNTHETIC, EXPLAIN, EXPLAIN_TYPE, null, null);
    Label unwrapped = new Label();
    Label done = new Label();
    code.visitCode();
    code.visitVarInsn(ALOAD, 0);
    code.visitInsn(DUP);
    code.visitTypeInsn(INSTANCEOF, root + "/buffer/AbstractDerivedByteBuf");
    code.visitJumpInsn(IFEQ, unwrapped);
    code.visitMethodInsn(INVOKEVIRTUAL, byteBuf, "unwrap", "()L" + byteBuf + ";", false);
    code.visitLabel(unwrapped);
    code.visitFrame(F_SAME1, 0, null, 1, new Object[] {byteBuf});
    code.visitInsn(DUP);
    code.visitMethodInsn(
        INVOKEVIRTUAL, "java/lang/Object", "getClass", "()Ljava/lang/Class;", false);
    code.visitMethodInsn(
        INVOKEVIRTUAL, "java/lang/Class", "getName", "()Ljava/lang/String;", false);
    code.visitLdcInsn("ebb.internal.");
    code.visitMethodInsn(
        INVOKEVIRTUAL, "java/lang/String", "contains", "(Ljava/lang/CharSequence;)Z", false);
    code.visitJumpInsn(IFEQ, done);
    code.visitVarInsn(ALOAD, 1);
    code.visitMethodInsn(
        INVOKEVIRTUAL, byteBuf, "touch", "(Ljava/lang/Object;)L" + byteBuf + ";", false);
    code.visitLabel(done);
    code.visitFrame(F_SAME1, 0, null, 1, new Object[] {byteBuf});
    code.visitInsn(RETURN);
    Rewriter.end(code);
  }

  private static MethodVisitor explainingEachThrow(MethodVisitor code, String owner) {
    return new MethodVisitor(ASM9, code) {
      @Override
      public void visitInsn(int opcode) {
        if (opcode == ATHROW) {
          super.visitInsn(DUP);
          super.visitVarInsn(ALOAD, 0);
          super.visitInsn(SWAP);
          super.visitMethodInsn(INVOKESPECIAL, owner, EXPLAIN, EXPLAIN_TYPE, false);
        }
        super.visitInsn(opcode);
      }
    };
  }
}
