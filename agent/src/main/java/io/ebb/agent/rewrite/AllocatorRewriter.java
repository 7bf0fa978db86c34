package io.ebb.agent.rewrite;

import static io.ebb.agent.rewrite.Netty.ALIGNMENT_FIELD;
import static io.ebb.agent.rewrite.Netty.DIRECT_FIELD;
import static io.ebb.agent.rewrite.Netty.HEAP_FIELD;

import io.ebb.internal.names.SharedNames;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Lets another allocator make the buffers of Netty's pooled or adaptive one. For direct buffers,
 * and likewise for composites and heap buffers, the result is this:
 *
 * <pre>{@code
 * private volatile AbstractByteBufAllocator ebb$direct;
 *
 * protected ByteBuf newDirectBuffer(int initial, int max) {
 *   if (ebb$direct == null) ebb$ask(true);   // The hook fills the field.
 *   var maker = ebb$direct;
 *   return maker == null || maker == this ? original(initial, max) : maker.newDirectBuffer(initial, max);
 * }
 *
 * long usedDirectMemory() {
 *   var maker = ebb$direct;
 *   return original() + (maker == null || maker == this ? 0 : maker.applyAsLong("usedDirectMemory"));
 * }
 * }</pre>
 *
 * <p>Each constructor ends in {@code ebb$ask(null)}, which has Ebb start. The new code names only
 * Netty's types and the JDK's, so it links in any loader or module.
 */
final class AllocatorRewriter extends Rewriter implements Opcodes {
  private static final String HOOK = "io.ebb.agent.takeover.Hook";
  private static final String ASK = "ebb$ask";
  private static final String BOOLEAN = "java/lang/Boolean";
  private static final String ASK_TYPE = "(L" + BOOLEAN + ";)V";
  private static final String OBJECT = "java/lang/Object";

  /** The pooled allocator's constructor that all others call. The alignment comes last. */
  private static final String CONSTRUCTOR = "(ZIIIIIIZI)V";

  private static final int ALIGNMENT_PARAMETER = 9;

  private final boolean pooled;
  private final String superName;
  private final String base;
  private final String baseType;
  private final String newBuffer;
  private final String newComposite;
  private final Set<String> toSetAside = new HashSet<>();
  private boolean alignmentKept;

  private AllocatorRewriter(Netty netty, ClassReader reader) {
    super(reader);
    String root = netty.root().replace('.', '/');
    pooled = self.endsWith("PooledByteBufAllocator");
    superName = reader.getSuperName();
    base = root + Netty.BASE.replace('.', '/');
    baseType = "L" + base + ";";
    newBuffer = "(II)L" + root + "/buffer/ByteBuf;";
    newComposite = "(I)L" + root + "/buffer/CompositeByteBuf;";
    for (String kind : List.of("Direct", "Heap")) {
      toSetAside.add("new" + kind + "Buffer" + newBuffer);
      toSetAside.add("composite" + kind + "Buffer" + newComposite);
    }
    for (String figure :
        List.of(
            SharedNames.USED_DIRECT,
            SharedNames.USED_HEAP,
            SharedNames.PINNED_DIRECT,
            SharedNames.PINNED_HEAP)) {
      toSetAside.add(figure + "()J");
    }
  }

  static byte @Nullable [] rewrite(Netty netty, byte[] bytes) {
    return new AllocatorRewriter(netty, new ClassReader(bytes)).run();
  }

  @Override
  Set<String> toSetAside() {
    return toSetAside;
  }

  @Override
  public MethodVisitor visitMethod(
      int access, String name, String descriptor, String signature, String[] exceptions) {
    MethodVisitor method = super.visitMethod(access, name, descriptor, signature, exceptions);
    if (!name.equals("<init>")) {
      return method;
    }
    boolean keepsAlignment = pooled && descriptor.equals(CONSTRUCTOR);
    alignmentKept |= keepsAlignment;
    return new MethodVisitor(api, method) {
      @Override
      public void visitInsn(int opcode) {
        if (opcode == RETURN) {
          visitVarInsn(ALOAD, 0);
          super.visitInsn(ACONST_NULL);
          visitMethodInsn(INVOKESPECIAL, self, ASK, ASK_TYPE, false);
        }
        super.visitInsn(opcode);
      }

      @Override
      public void visitCode() {
        super.visitCode();
        if (keepsAlignment) {
          visitVarInsn(ALOAD, 0);
          visitVarInsn(ILOAD, ALIGNMENT_PARAMETER);
          visitFieldInsn(PUTFIELD, self, ALIGNMENT_FIELD, "I");
        }
      }
    };
  }

  @Override
  void addMembers() {
    if (!superName.equals(base)) {
      throw unknown("extends " + superName);
    }
    if (pooled) {
      if (!alignmentKept) {
        throw unknown("has other constructors");
      }
      addField(ACC_PRIVATE, ALIGNMENT_FIELD, "I");
    }
    addKind("Direct", DIRECT_FIELD, SharedNames.USED_DIRECT, SharedNames.PINNED_DIRECT);
    addKind("Heap", HEAP_FIELD, SharedNames.USED_HEAP, SharedNames.PINNED_HEAP);
    addAsk();
  }

  private void addKind(String kind, String field, String used, String pinned) {
    addField(ACC_PRIVATE | ACC_VOLATILE, field, baseType);

    String name = "new" + kind + "Buffer";
    delegate(replace(name, newBuffer), name, newBuffer, field);

    name = "composite" + kind + "Buffer";
    boolean declared = wasSetAside(name, newComposite);
    delegate(
        declared ? replace(name, newComposite) : begin(ACC_PUBLIC, name, newComposite),
        name,
        newComposite,
        field);

    addToFigure(used, field);
    if (wasSetAside(pinned, "()J")) {
      addToFigure(pinned, field);
    }
  }

  private void delegate(MethodVisitor code, String name, String descriptor, String field) {
    int ints = Type.getArgumentCount(descriptor);
    int maker = 1 + ints;
    Label known = new Label();
    Label original = new Label();

    loadMaker(code, field, maker);
    code.visitJumpInsn(IFNONNULL, known);
    code.visitVarInsn(ALOAD, 0);
    code.visitFieldInsn(
        GETSTATIC, BOOLEAN, field.equals(DIRECT_FIELD) ? "TRUE" : "FALSE", "L" + BOOLEAN + ";");
    code.visitMethodInsn(INVOKESPECIAL, self, ASK, ASK_TYPE, false);
    loadMaker(code, field, maker);
    code.visitJumpInsn(IFNULL, original);

    code.visitLabel(known);
    code.visitFrame(F_APPEND, 1, new Object[] {base}, 0, null);
    jumpIfThis(code, maker, original);
    loadArguments(code, maker, ints);
    code.visitMethodInsn(INVOKEVIRTUAL, base, name, descriptor, false);
    code.visitInsn(ARETURN);

    code.visitLabel(original);
    code.visitFrame(F_SAME, 0, null, 0, null);
    loadArguments(code, 0, ints);
    if (wasSetAside(name, descriptor)) {
      code.visitMethodInsn(INVOKESPECIAL, self, asideName(name), descriptor, false);
    } else {
      code.visitMethodInsn(INVOKESPECIAL, base, name, descriptor, false);
    }
    code.visitInsn(ARETURN);
    end(code);
  }

  private void addToFigure(String name, String field) {
    MethodVisitor code = replace(name, "()J");
    Label done = new Label();
    code.visitVarInsn(ALOAD, 0);
    code.visitMethodInsn(INVOKESPECIAL, self, asideName(name), "()J", false);
    loadMaker(code, field, 1);
    code.visitJumpInsn(IFNULL, done);
    jumpIfThis(code, 1, done);
    String function = "java/util/function/ToLongFunction";
    code.visitVarInsn(ALOAD, 1);
    code.visitTypeInsn(CHECKCAST, function);
    code.visitLdcInsn(name);
    code.visitMethodInsn(INVOKEINTERFACE, function, "applyAsLong", "(L" + OBJECT + ";)J", true);
    code.visitInsn(LADD);
    code.visitLabel(done);
    code.visitFrame(F_SAME1, 0, null, 1, new Object[] {LONG});
    code.visitInsn(LRETURN);
    end(code);
  }

  /** Calls the hook by reflection: this loader may not see it. If that fails, it asks no more. */
  private void addAsk() {
    MethodVisitor code = begin(ACC_PRIVATE | ACC_SYNTHETIC, ASK, ASK_TYPE);
    Label start = new Label();
    Label failed = new Label();
    code.visitTryCatchBlock(start, failed, failed, "java/lang/Throwable");

    code.visitLabel(start);
    String consumer = "java/util/function/BiConsumer";
    String object = "L" + OBJECT + ";";
    loadAgentsInstance(code, HOOK);
    code.visitTypeInsn(CHECKCAST, consumer);
    code.visitVarInsn(ALOAD, 0);
    code.visitVarInsn(ALOAD, 1);
    code.visitMethodInsn(INVOKEINTERFACE, consumer, "accept", "(" + object + object + ")V", true);
    code.visitInsn(RETURN);

    code.visitLabel(failed);
    code.visitFrame(F_SAME1, 0, null, 1, new Object[] {"java/lang/Throwable"});
    code.visitInsn(POP);
    Label done = new Label();
    Label heap = new Label();
    code.visitVarInsn(ALOAD, 1);
    code.visitJumpInsn(IFNULL, done);
    code.visitVarInsn(ALOAD, 1);
    code.visitMethodInsn(INVOKEVIRTUAL, BOOLEAN, "booleanValue", "()Z", false);
    code.visitJumpInsn(IFEQ, heap);
    settleOnThis(code, DIRECT_FIELD);
    code.visitLabel(heap);
    code.visitFrame(F_SAME, 0, null, 0, null);
    settleOnThis(code, HEAP_FIELD);
    code.visitLabel(done);
    code.visitFrame(F_SAME, 0, null, 0, null);
    code.visitInsn(RETURN);
    end(code);
  }

  private void settleOnThis(MethodVisitor code, String field) {
    code.visitVarInsn(ALOAD, 0);
    code.visitVarInsn(ALOAD, 0);
    code.visitFieldInsn(PUTFIELD, self, field, baseType);
    code.visitInsn(RETURN);
  }

  /** Leaves the field's value both on the stack and in a local variable. */
  private void loadMaker(MethodVisitor code, String field, int local) {
    code.visitVarInsn(ALOAD, 0);
    code.visitFieldInsn(GETFIELD, self, field, baseType);
    code.visitInsn(DUP);
    code.visitVarInsn(ASTORE, local);
  }

  private static void jumpIfThis(MethodVisitor code, int local, Label target) {
    code.visitVarInsn(ALOAD, local);
    code.visitVarInsn(ALOAD, 0);
    code.visitJumpInsn(IF_ACMPEQ, target);
  }

  private static void loadArguments(MethodVisitor code, int receiver, int ints) {
    code.visitVarInsn(ALOAD, receiver);
    for (int i = 1; i <= ints; i++) {
      code.visitVarInsn(ILOAD, i);
    }
  }
}
