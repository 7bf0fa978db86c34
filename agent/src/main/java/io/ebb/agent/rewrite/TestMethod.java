package io.ebb.agent.rewrite;

import io.ebb.internal.diagnostics.leak.LeakTracker;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.regex.Pattern;
import org.objectweb.asm.AnnotationVisitor;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Adds the calls that {@link TestTransformer} describes to one method, if it is a test's. */
final class TestMethod extends MethodVisitor implements Opcodes {
  private static final Pattern STARTS_A_TEST =
      Pattern.compile("Lorg/(junit|testng)/(.*/)?(\\w*Test|TestFactory|TestTemplate|Before\\w*);");

  private final String name;
  private final BitSet variables = new BitSet();
  private final List<Label> tryStarts = new ArrayList<>();
  private final List<Label> tryEnds = new ArrayList<>();
  private int openTries;
  private boolean startsATest;
  private boolean isATest;

  TestMethod(MethodVisitor code, String name) {
    super(ASM9, code);
    this.name = name;
  }

  @Override
  public AnnotationVisitor visitAnnotation(String descriptor, boolean visible) {
    if (STARTS_A_TEST.matcher(descriptor).matches()) {
      startsATest = true;
      isATest |=
          descriptor.matches(".*Test(Template)?;") && !descriptor.matches(".*/(Before|After)\\w*;");
    }
    return super.visitAnnotation(descriptor, visible);
  }

  @Override
  public void visitCode() {
    super.visitCode();
    if (startsATest) {
      String string = "Ljava/lang/String;";
      visitLdcInsn(LeakTracker.RUNNING_TEST);
      visitLdcInsn(name);
      visitMethodInsn(
          INVOKESTATIC,
          "java/lang/System",
          "setProperty",
          "(" + string + string + ")" + string,
          false);
      visitInsn(POP);
    }
  }

  @Override
  public void visitTryCatchBlock(Label start, Label end, Label handler, String type) {
    tryStarts.add(start);
    tryEnds.add(end);
    super.visitTryCatchBlock(start, end, handler, type);
  }

  @Override
  public void visitLabel(Label label) {
    openTries += Collections.frequency(tryStarts, label) - Collections.frequency(tryEnds, label);
    super.visitLabel(label);
  }

  @Override
  public void visitVarInsn(int opcode, int variable) {
    if (opcode == ASTORE) {
      variables.set(variable);
    }
    super.visitVarInsn(opcode, variable);
  }

  /** Inside a {@code try}, the handler would catch the failure, and may need the variables. */
  @Override
  public void visitInsn(int opcode) {
    if (opcode == RETURN && isATest && openTries == 0) {
      // The interpreter keeps an object alive for as long as a variable has it.
      for (int variable : variables.stream().toArray()) {
        super.visitInsn(ACONST_NULL);
        super.visitVarInsn(ASTORE, variable);
      }
      String consumer = "java/util/function/Consumer";
      Rewriter.loadAgentsInstance(this, "io.ebb.agent.takeover.TestEnds");
      visitTypeInsn(CHECKCAST, consumer);
      visitLdcInsn(name);
      visitMethodInsn(INVOKEINTERFACE, consumer, "accept", "(Ljava/lang/Object;)V", true);
    }
    super.visitInsn(opcode);
  }
}
