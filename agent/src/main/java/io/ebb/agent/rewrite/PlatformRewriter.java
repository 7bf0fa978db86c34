package io.ebb.agent.rewrite;

import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Lets {@code PlatformDependent.usedDirectMemory()} include Ebb's memory, since programs such as
 * Spark back off by it. Where Netty doesn't count, and answers -1, that stays.
 */
final class PlatformRewriter extends Rewriter implements Opcodes {
  private static final String FIGURE = "usedDirectMemory";
  private static final Set<String> TO_SET_ASIDE = Set.of(FIGURE + "()J");
  private static final String SUPPLIER = "java/util/function/LongSupplier";
  private static final String SUPPLIER_TYPE = "L" + SUPPLIER + ";";

  private PlatformRewriter(ClassReader reader) {
    super(reader);
  }

  static byte @Nullable [] rewrite(byte[] bytes) {
    return new PlatformRewriter(new ClassReader(bytes)).run();
  }

  @Override
  Set<String> toSetAside() {
    return TO_SET_ASIDE;
  }

  @Override
  void addMembers() {
    addField(ACC_PRIVATE | ACC_STATIC | ACC_VOLATILE, Netty.USED_FIELD, SUPPLIER_TYPE);
    MethodVisitor code = replace(FIGURE, "()J");
    Label done = new Label();
    code.visitMethodInsn(INVOKESTATIC, self, asideName(FIGURE), "()J", false);
    code.visitInsn(DUP2);
    code.visitInsn(LCONST_0);
    code.visitInsn(LCMP);
    code.visitJumpInsn(IFLT, done);
    code.visitFieldInsn(GETSTATIC, self, Netty.USED_FIELD, SUPPLIER_TYPE);
    code.visitJumpInsn(IFNULL, done);
    code.visitFieldInsn(GETSTATIC, self, Netty.USED_FIELD, SUPPLIER_TYPE);
    code.visitMethodInsn(INVOKEINTERFACE, SUPPLIER, "getAsLong", "()J", true);
    code.visitInsn(LADD);
    code.visitLabel(done);
    code.visitFrame(F_SAME1, 0, null, 1, new Object[] {LONG});
    code.visitInsn(LRETURN);
    end(code);
  }
}
