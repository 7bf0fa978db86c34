package io.ebb.agent.rewrite;

import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Has a class of Netty's tell a watcher what happens to it, and changes nothing that it does. The
 * class gets this method, which a subclass calls only where it catches every failure:
 *
 * <pre>{@code
 * private static Object ebb$watcher() {
 *   if (ebb$watcher == null) {
 *     try { ebb$watcher = Watchers.INSTANCE.apply(ThisClass.class); }
 *     catch (Throwable e) { ebb$watcher = "none"; }
 *   }
 *   return ebb$watcher;
 * }
 * }</pre>
 */
abstract class WatchingRewriter extends Rewriter implements Opcodes {
  static final String OBJECT = "Ljava/lang/Object;";

  private static final String WATCHERS = "io.ebb.agent.takeover.Watchers";
  private static final String WATCHER = Netty.WATCHER_FIELD;
  private static final Object[] THROWABLE = {"java/lang/Throwable"};

  WatchingRewriter(ClassReader reader) {
    super(reader);
  }

  /**
   * Writes the rest of a void method: if the watcher is of that type, the body runs with it on the
   * stack. Whatever the body throws is dropped. It may jump to the label with an empty stack.
   */
  final void withWatcher(MethodVisitor code, String type, Label done, Runnable body) {
    Label start = new Label();
    Label failed = new Label();
    code.visitTryCatchBlock(start, done, failed, "java/lang/Throwable");
    code.visitLabel(start);
    code.visitMethodInsn(INVOKESTATIC, self, WATCHER, "()" + OBJECT, false);
    code.visitTypeInsn(INSTANCEOF, type);
    code.visitJumpInsn(IFEQ, done);
    code.visitFieldInsn(GETSTATIC, self, WATCHER, OBJECT);
    code.visitTypeInsn(CHECKCAST, type);
    body.run();
    code.visitLabel(done);
    code.visitFrame(F_SAME, 0, null, 0, null);
    code.visitInsn(RETURN);
    code.visitLabel(failed);
    code.visitFrame(F_SAME1, 0, null, 1, THROWABLE);
    code.visitInsn(RETURN);
    end(code);
    addWatcher();
  }

  /** Finds the agent by reflection: this loader may not see it. */
  private void addWatcher() {
    addField(ACC_PRIVATE | ACC_STATIC | ACC_VOLATILE, WATCHER, OBJECT);
    MethodVisitor code = begin(ACC_PRIVATE | ACC_STATIC | ACC_SYNTHETIC, WATCHER, "()" + OBJECT);
    Label start = new Label();
    Label failed = new Label();
    Label known = new Label();
    code.visitTryCatchBlock(start, failed, failed, "java/lang/Throwable");
    code.visitFieldInsn(GETSTATIC, self, WATCHER, OBJECT);
    code.visitJumpInsn(IFNONNULL, known);

    code.visitLabel(start);
    loadAgentsInstance(code, WATCHERS);
    String function = "java/util/function/Function";
    code.visitTypeInsn(CHECKCAST, function);
    code.visitLdcInsn(Type.getObjectType(self));
    code.visitMethodInsn(INVOKEINTERFACE, function, "apply", "(" + OBJECT + ")" + OBJECT, true);
    code.visitFieldInsn(PUTSTATIC, self, WATCHER, OBJECT);
    code.visitJumpInsn(GOTO, known);

    code.visitLabel(failed);
    code.visitFrame(F_SAME1, 0, null, 1, THROWABLE);
    code.visitInsn(POP);
    code.visitLdcInsn("none");
    code.visitFieldInsn(PUTSTATIC, self, WATCHER, OBJECT);

    code.visitLabel(known);
    code.visitFrame(F_SAME, 0, null, 0, null);
    code.visitFieldInsn(GETSTATIC, self, WATCHER, OBJECT);
    code.visitInsn(ARETURN);
    end(code);
  }
}
