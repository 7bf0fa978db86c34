package io.ebb.agent.rewrite;

import static org.objectweb.asm.Opcodes.ACC_PRIVATE;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ACC_SYNTHETIC;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.FieldVisitor;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Sets chosen methods of one class aside under private names, so that a subclass can write new ones
 * around them. Netty's own code is copied as it is, whichever release it comes from.
 */
abstract class Rewriter extends ClassVisitor {
  private static final String PREFIX = "ebb$";

  final String self;

  private final ClassReader reader;
  private final ClassWriter writer;
  private final Map<String, Integer> accessOfSetAside = new HashMap<>();
  private boolean rewrittenBefore;

  Rewriter(ClassReader reader) {
    super(Opcodes.ASM9);
    this.reader = reader;
    self = reader.getClassName();
    // Computing frames would load classes. The new methods give their own.
    writer = new ClassWriter(reader, ClassWriter.COMPUTE_MAXS);
    cv = writer;
  }

  /** The methods to set aside, each as its name and descriptor. */
  Set<String> toSetAside() {
    return Set.of();
  }

  /** Writes the new members. Throws if the class isn't as expected. */
  abstract void addMembers();

  /** Returns the new class file, or null if this one has the changes already. */
  final byte @Nullable [] run() {
    reader.accept(this, 0);
    if (rewrittenBefore) {
      return null;
    }
    addMembers();
    return writer.toByteArray();
  }

  @Override
  public final FieldVisitor visitField(
      int access, String name, String descriptor, String signature, Object value) {
    rewrittenBefore |= name.startsWith(PREFIX);
    return super.visitField(access, name, descriptor, signature, value);
  }

  @Override
  public MethodVisitor visitMethod(
      int access, String name, String descriptor, String signature, String[] exceptions) {
    if (!toSetAside().contains(name + descriptor)) {
      return super.visitMethod(access, name, descriptor, signature, exceptions);
    }
    accessOfSetAside.put(name + descriptor, access);
    int hidden = ACC_PRIVATE | ACC_SYNTHETIC | (access & ACC_STATIC);
    return super.visitMethod(hidden, asideName(name), descriptor, signature, exceptions);
  }

  static String asideName(String name) {
    return PREFIX + name;
  }

  final boolean wasSetAside(String name, String descriptor) {
    return accessOfSetAside.containsKey(name + descriptor);
  }

  /** Begins the method that takes the place of one that was set aside. */
  final MethodVisitor replace(String name, String descriptor) {
    Integer access = accessOfSetAside.get(name + descriptor);
    if (access == null) {
      throw unknown("has no method " + name);
    }
    return begin(access, name, descriptor);
  }

  final MethodVisitor begin(int access, String name, String descriptor) {
    MethodVisitor code = writer.visitMethod(access, name, descriptor, null, null);
    code.visitCode();
    return code;
  }

  /** Pushes the {@code INSTANCE} of one of the agent's classes, which this loader may not see. */
  static void loadAgentsInstance(MethodVisitor code, String className) {
    String loader = "java/lang/ClassLoader";
    String field = "java/lang/reflect/Field";
    code.visitMethodInsn(
        Opcodes.INVOKESTATIC, loader, "getSystemClassLoader", "()L" + loader + ";", false);
    code.visitLdcInsn(className);
    call(code, loader, "loadClass", "(Ljava/lang/String;)Ljava/lang/Class;");
    code.visitLdcInsn("INSTANCE");
    call(code, "java/lang/Class", "getField", "(Ljava/lang/String;)L" + field + ";");
    code.visitInsn(Opcodes.ACONST_NULL);
    call(code, field, "get", "(Ljava/lang/Object;)Ljava/lang/Object;");
  }

  private static void call(MethodVisitor code, String owner, String name, String descriptor) {
    code.visitMethodInsn(Opcodes.INVOKEVIRTUAL, owner, name, descriptor, false);
  }

  static void end(MethodVisitor code) {
    code.visitMaxs(0, 0);
    code.visitEnd();
  }

  final void addField(int access, String name, String descriptor) {
    writer.visitField(access | ACC_SYNTHETIC, name, descriptor, null, null).visitEnd();
  }

  final UnsupportedOperationException unknown(String how) {
    return new UnsupportedOperationException(
        "Ebb serves Netty from 4.1.77 on, and doesn't know this release, whose "
            + self.substring(self.lastIndexOf('/') + 1)
            + " "
            + how);
  }
}
