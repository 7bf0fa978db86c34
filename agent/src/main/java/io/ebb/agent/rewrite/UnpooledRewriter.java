package io.ebb.agent.rewrite;

import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;

/**
 * Has a direct buffer of Netty's unpooled allocator say when it is made and released. The watcher
 * is a reference to the library's function, so that the stacks have no frame of the agent's.
 *
 * <pre>{@code
 * InstrumentedUnpooledDirectByteBuf(...) {
 *   ...
 *   ebb$onRelease = watcher.get().apply(this);   // Null unless the buffer is tracked.
 * }
 *
 * protected void deallocate() {
 *   if (ebb$onRelease != null) { ebb$onRelease.run(); ebb$onRelease = null; }
 *   super.deallocate();
 * }
 * }</pre>
 */
final class UnpooledRewriter extends WatchingRewriter {
  private static final String TELL = "ebb$tell";
  private static final String DEALLOCATE = "deallocate";
  private static final String RUNNABLE = "java/lang/Runnable";
  private static final String RUNNABLE_TYPE = "L" + RUNNABLE + ";";

  private final String superName;
  private int constructors;

  private UnpooledRewriter(ClassReader reader) {
    super(reader);
    superName = reader.getSuperName();
  }

  static byte @Nullable [] rewrite(byte[] bytes) {
    return new UnpooledRewriter(new ClassReader(bytes)).run();
  }

  @Override
  Set<String> toSetAside() {
    return Set.of(DEALLOCATE + "()V");
  }

  @Override
  public MethodVisitor visitMethod(
      int access, String name, String descriptor, String signature, String[] exceptions) {
    MethodVisitor method = super.visitMethod(access, name, descriptor, signature, exceptions);
    if (!name.equals("<init>")) {
      return method;
    }
    constructors++;
    return new MethodVisitor(api, method) {
      @Override
      public void visitInsn(int opcode) {
        if (opcode == RETURN) {
          visitVarInsn(ALOAD, 0);
          visitMethodInsn(INVOKESPECIAL, self, TELL, "()V", false);
        }
        super.visitInsn(opcode);
      }
    };
  }

  @Override
  void addMembers() {
    // One constructor could call another, and the buffer would be tracked twice.
    if (constructors != 1 || wasSetAside(DEALLOCATE, "()V")) {
      throw unknown("is made or released in another way");
    }
    addField(ACC_PRIVATE, Netty.ON_RELEASE_FIELD, RUNNABLE_TYPE);
    addTell();
    addDeallocate();
  }

  private void addTell() {
    MethodVisitor code = begin(ACC_PRIVATE | ACC_SYNTHETIC, TELL, "()V");
    String reference = "java/util/concurrent/atomic/AtomicReference";
    String function = "java/util/function/Function";
    withWatcher(
        code,
        reference,
        new Label(),
        () -> {
          code.visitMethodInsn(INVOKEVIRTUAL, reference, "get", "()" + OBJECT, false);
          code.visitTypeInsn(CHECKCAST, function);
          code.visitVarInsn(ALOAD, 0);
          code.visitMethodInsn(
              INVOKEINTERFACE, function, "apply", "(" + OBJECT + ")" + OBJECT, true);
          code.visitTypeInsn(CHECKCAST, RUNNABLE);
          code.visitVarInsn(ALOAD, 0);
          code.visitInsn(SWAP);
          code.visitFieldInsn(PUTFIELD, self, Netty.ON_RELEASE_FIELD, RUNNABLE_TYPE);
        });
  }

  private void addDeallocate() {
    MethodVisitor code = begin(ACC_PROTECTED, DEALLOCATE, "()V");
    Label untracked = new Label();
    code.visitVarInsn(ALOAD, 0);
    code.visitFieldInsn(GETFIELD, self, Netty.ON_RELEASE_FIELD, RUNNABLE_TYPE);
    code.visitJumpInsn(IFNULL, untracked);
    code.visitVarInsn(ALOAD, 0);
    code.visitFieldInsn(GETFIELD, self, Netty.ON_RELEASE_FIELD, RUNNABLE_TYPE);
    code.visitMethodInsn(INVOKEINTERFACE, RUNNABLE, "run", "()V", true);
    // The record leads to other records, and a released buffer may be kept.
    code.visitVarInsn(ALOAD, 0);
    code.visitInsn(ACONST_NULL);
    code.visitFieldInsn(PUTFIELD, self, Netty.ON_RELEASE_FIELD, RUNNABLE_TYPE);
    code.visitLabel(untracked);
    code.visitFrame(F_SAME, 0, null, 0, null);
    code.visitVarInsn(ALOAD, 0);
    code.visitMethodInsn(INVOKESPECIAL, superName, DEALLOCATE, "()V", false);
    code.visitInsn(RETURN);
    end(code);
  }
}
