package io.ebb.agent.rewrite;

import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Has a pipeline touch a message before it queues it for a handler on another executor, so that a
 * report can say whom it waits for. Netty 4.1 does that itself, and 4.2 only once the wait is over.
 */
final class HandOverRewriter extends Rewriter implements Opcodes {
  static final String CONTEXT = "/channel/AbstractChannelHandlerContext";

  private HandOverRewriter(ClassReader reader) {
    super(reader);
  }

  static byte @Nullable [] rewrite(byte[] bytes) {
    return new HandOverRewriter(new ClassReader(bytes)).run();
  }

  @Override
  public MethodVisitor visitMethod(
      int access, String name, String descriptor, String signature, String[] exceptions) {
    MethodVisitor method = super.visitMethod(access, name, descriptor, signature, exceptions);
    return name.equals("fireChannelRead") ? new TouchingFirst(method) : method;
  }

  @Override
  void addMembers() {}

  /** Repeats the method's own call of {@code pipeline.touch(message, next)} before it queues. */
  private final class TouchingFirst extends MethodVisitor {
    private int next = -1;
    private @Nullable String pipeline;
    private @Nullable String touch;

    TouchingFirst(MethodVisitor method) {
      super(ASM9, method);
    }

    @Override
    public void visitVarInsn(int opcode, int variable) {
      if (opcode == ALOAD && touch == null) {
        next = variable; // The last argument of the touch.
      }
      super.visitVarInsn(opcode, variable);
    }

    @Override
    public void visitMethodInsn(
        int opcode, String owner, String name, String descriptor, boolean isInterface) {
      if (name.equals("touch") && owner.endsWith("/DefaultChannelPipeline")) {
        pipeline = owner;
        touch = descriptor;
      } else if (name.equals("execute") && touch != null) {
        visitVarInsn(ALOAD, 0);
        visitFieldInsn(GETFIELD, self, "pipeline", "L" + pipeline + ";");
        visitVarInsn(ALOAD, 1);
        visitVarInsn(ALOAD, next);
        super.visitMethodInsn(INVOKEVIRTUAL, pipeline, "touch", touch, false);
        visitInsn(POP);
      }
      super.visitMethodInsn(opcode, owner, name, descriptor, isInterface);
    }
  }
}
