package io.ebb.agent.rewrite;

import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;

/**
 * Has a pool's arena tell its watcher when a program asks for its active allocations. Test suites
 * find leaks by those, and under Ebb they are always 0.
 */
final class ArenaRewriter extends WatchingRewriter {
  private static final String TELL = "ebb$tell";

  private ArenaRewriter(ClassReader reader) {
    super(reader);
  }

  static byte @Nullable [] rewrite(byte[] bytes) {
    return new ArenaRewriter(new ClassReader(bytes)).run();
  }

  @Override
  public MethodVisitor visitMethod(
      int access, String name, String descriptor, String signature, String[] exceptions) {
    MethodVisitor method = super.visitMethod(access, name, descriptor, signature, exceptions);
    // Not numActiveBytes, which the pool's own meters read.
    if (!name.matches("numActive.*Allocations") || (access & ACC_STATIC) != 0) {
      return method;
    }
    return new MethodVisitor(api, method) {
      @Override
      public void visitCode() {
        super.visitCode();
        visitMethodInsn(INVOKESTATIC, self, TELL, "()V", false);
      }
    };
  }

  @Override
  void addMembers() {
    MethodVisitor code = begin(ACC_PRIVATE | ACC_STATIC | ACC_SYNTHETIC, TELL, "()V");
    String runnable = "java/lang/Runnable";
    withWatcher(
        code,
        runnable,
        new Label(),
        () -> code.visitMethodInsn(INVOKEINTERFACE, runnable, "run", "()V", true));
  }
}
