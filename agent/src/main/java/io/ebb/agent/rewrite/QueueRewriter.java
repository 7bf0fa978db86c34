package io.ebb.agent.rewrite;

import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;

/**
 * Has a channel's outbound buffer, or an HTTP/2 stream, say when its unwritten bytes pile up. A
 * water mark may be too high ever to be reached, so this goes by the bytes. A write pays one
 * comparison of a value that it has in hand:
 *
 * <pre>{@code
 * private void incrementPendingOutboundBytes(long size, boolean invokeLater) {
 *   long total = TOTAL_PENDING_SIZE_UPDATER.addAndGet(this, size);
 *   if (total >= BEHIND && total has passed a power of two) watcher.accept(this, total - size);
 *   ...
 * }
 *
 * private void fireChannelWritabilityChanged(boolean invokeLater) {
 *   ebb$unwritableSince = isWritable() ? 0 : System.nanoTime();
 *   ...
 * }
 * }</pre>
 */
final class QueueRewriter extends WatchingRewriter {
  private static final String GREW = "ebb$grew";
  private static final String TELL = "ebb$tell";
  private static final String TURNED = "ebb$turned";

  private final String grewDescriptor;
  private boolean seesGrowth;
  private boolean seesTurns;
  private boolean knowsWritability;

  private QueueRewriter(ClassReader reader) {
    super(reader);
    grewDescriptor = "(JJL" + self + ";)V";
  }

  static byte @Nullable [] rewrite(byte[] bytes) {
    return new QueueRewriter(new ClassReader(bytes)).run();
  }

  @Override
  public MethodVisitor visitMethod(
      int access, String name, String descriptor, String signature, String[] exceptions) {
    MethodVisitor method = super.visitMethod(access, name, descriptor, signature, exceptions);
    if ((access & ACC_STATIC) != 0) {
      return method;
    }
    knowsWritability |= (name + descriptor).equals("isWritable()Z");
    return switch (name + descriptor) {
      case "incrementPendingOutboundBytes(JZ)V" -> reportingGrowth(method);
      case "fireChannelWritabilityChanged(Z)V" -> notingTheTurn(method);
      default -> method;
    };
  }

  private MethodVisitor reportingGrowth(MethodVisitor method) {
    return new MethodVisitor(api, method) {
      @Override
      public void visitMethodInsn(
          int opcode, String owner, String name, String descriptor, boolean isInterface) {
        super.visitMethodInsn(opcode, owner, name, descriptor, isInterface);
        if (name.equals("addAndGet") && descriptor.endsWith("J)J")) {
          seesGrowth = true;
          visitInsn(DUP2);
          visitVarInsn(LLOAD, 1);
          visitVarInsn(ALOAD, 0);
          super.visitMethodInsn(INVOKESTATIC, self, GREW, grewDescriptor, false);
        }
      }
    };
  }

  private MethodVisitor notingTheTurn(MethodVisitor method) {
    return new MethodVisitor(api, method) {
      @Override
      public void visitCode() {
        super.visitCode();
        seesTurns = true;
        visitVarInsn(ALOAD, 0);
        visitMethodInsn(INVOKESPECIAL, self, TURNED, "()V", false);
      }
    };
  }

  @Override
  void addMembers() {
    if (!seesGrowth || !seesTurns || !knowsWritability) {
      throw unknown("counts its bytes in another way");
    }
    addField(ACC_PRIVATE | ACC_VOLATILE, Netty.LAG_FIELD, OBJECT);
    addField(ACC_PRIVATE | ACC_VOLATILE, Netty.UNWRITABLE_FIELD, "J");
    addGrew();
    addTell();
    addTurned();
  }

  /** Small enough for every compiler to inline. */
  private void addGrew() {
    MethodVisitor code = begin(ACC_PRIVATE | ACC_STATIC | ACC_SYNTHETIC, GREW, grewDescriptor);
    Label done = new Label();
    code.visitVarInsn(LLOAD, 0);
    code.visitLdcInsn(Netty.BEHIND);
    code.visitInsn(LCMP);
    code.visitJumpInsn(IFLT, done);
    code.visitVarInsn(ALOAD, 4);
    code.visitVarInsn(LLOAD, 0);
    code.visitVarInsn(LLOAD, 0);
    code.visitVarInsn(LLOAD, 2);
    code.visitInsn(LSUB);
    code.visitMethodInsn(INVOKESPECIAL, self, TELL, "(JJ)V", false);
    code.visitLabel(done);
    code.visitFrame(F_SAME, 0, null, 0, null);
    code.visitInsn(RETURN);
    end(code);
  }

  /** Takes the bytes after the write, and before it. */
  private void addTell() {
    MethodVisitor code = begin(ACC_PRIVATE | ACC_SYNTHETIC, TELL, "(JJ)V");
    Label done = new Label();
    // The highest bit has moved just if (after ^ before) > before.
    code.visitVarInsn(LLOAD, 1);
    code.visitVarInsn(LLOAD, 3);
    code.visitInsn(LXOR);
    code.visitVarInsn(LLOAD, 3);
    code.visitInsn(LCMP);
    code.visitJumpInsn(IFLE, done);
    String consumer = "java/util/function/ObjLongConsumer";
    withWatcher(
        code,
        consumer,
        done,
        () -> {
          code.visitVarInsn(ALOAD, 0);
          code.visitVarInsn(LLOAD, 3);
          code.visitMethodInsn(INVOKEINTERFACE, consumer, "accept", "(" + OBJECT + "J)V", true);
        });
  }

  private void addTurned() {
    MethodVisitor code = begin(ACC_PRIVATE | ACC_SYNTHETIC, TURNED, "()V");
    Label writable = new Label();
    code.visitVarInsn(ALOAD, 0);
    code.visitMethodInsn(INVOKESPECIAL, self, "isWritable", "()Z", false);
    code.visitJumpInsn(IFNE, writable);
    code.visitVarInsn(ALOAD, 0);
    code.visitMethodInsn(INVOKESTATIC, "java/lang/System", "nanoTime", "()J", false);
    code.visitFieldInsn(PUTFIELD, self, Netty.UNWRITABLE_FIELD, "J");
    code.visitInsn(RETURN);
    code.visitLabel(writable);
    code.visitFrame(F_SAME, 0, null, 0, null);
    code.visitVarInsn(ALOAD, 0);
    code.visitInsn(LCONST_0);
    code.visitFieldInsn(PUTFIELD, self, Netty.UNWRITABLE_FIELD, "J");
    code.visitInsn(RETURN);
    end(code);
  }
}
