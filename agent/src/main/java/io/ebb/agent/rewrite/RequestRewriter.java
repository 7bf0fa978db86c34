package io.ebb.agent.rewrite;

import io.ebb.internal.names.SharedNames;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Has Netty's HTTP codecs leave a <em>note</em> on each request, which the library reads only for
 * the buffers that it samples. A note is {@code Object[] {method, target, sent}}, or has HTTP/2's
 * headers in place of the first two.
 *
 * <p>HTTP/1 keeps the note in an attribute of the channel. HTTP/2 keeps it in the stream, and
 * passes it to each data buffer as {@code touch(new Object[] {name, note, promise of the write or
 * null})}.
 */
final class RequestRewriter extends Rewriter implements Opcodes {
  private static final String HTTP = "/handler/codec/http/";
  private static final String HTTP2 = "/handler/codec/http2/";
  private static final String STREAM = HTTP2 + "DefaultHttp2Connection$DefaultStream";
  private static final List<String> CLASSES =
      List.of(
          HTTP + "HttpObjectDecoder",
          HTTP + "HttpObjectEncoder",
          STREAM,
          HTTP2 + "DefaultHttp2ConnectionDecoder$FrameReadListener",
          HTTP2 + "DefaultHttp2ConnectionEncoder",
          HTTP2 + "DefaultHttp2ConnectionEncoder$FlowControlledData",
          HTTP2 + "DefaultHttp2LocalFlowController");

  /** A stream's note, or an HTTP/1 codec's key to the attribute. It also marks a class as done. */
  static final String FIELD = "ebb$request";

  private static final String OBJECT = "Ljava/lang/Object;";
  private static final String TAKES_TWO = "(" + OBJECT + OBJECT + ")V";
  private static final String TAKES_THREE = "(" + OBJECT + OBJECT + OBJECT + ")V";
  private static final String NOTE = "ebb$note";
  private static final String PASS = "ebb$pass";

  private final String root;
  private final boolean sends;

  private RequestRewriter(String root, ClassReader reader) {
    super(reader);
    this.root = root;
    sends = self.contains("Encoder");
  }

  /** The package of the Netty that a class belongs to, with slashes, if it is one of these. */
  static @Nullable String rootOf(String name) {
    if (name.contains("/handler/codec/http")) {
      for (String suffix : CLASSES) {
        if (name.endsWith(suffix)) {
          return name.substring(0, name.length() - suffix.length());
        }
      }
    }
    return null;
  }

  static byte @Nullable [] rewrite(String root, byte[] bytes) {
    return new RequestRewriter(root, new ClassReader(bytes)).run();
  }

  @Override
  public MethodVisitor visitMethod(
      int access, String name, String descriptor, String signature, String[] exceptions) {
    MethodVisitor method = super.visitMethod(access, name, descriptor, signature, exceptions);
    if ((access & ACC_STATIC) != 0) {
      return method;
    }
    String context = "(L" + root + "/channel/ChannelHandlerContext;";
    String streamAndData = "L" + root + HTTP2 + "Http2Stream;L" + root + "/buffer/ByteBuf;";
    if (descriptor.startsWith(context)) {
      return notingRequests(
          method, descriptor.startsWith(context + "IL" + root + HTTP2 + "Http2Headers;"));
    }
    if (name.equals("receiveFlowControlledFrame") && descriptor.startsWith("(" + streamAndData)) {
      return passingTheNote(method, 1, false);
    }
    boolean queuesData =
        name.equals("<init>")
            && descriptor.endsWith(
                ";" + streamAndData + "IZL" + root + "/channel/ChannelPromise;)V")
            && Type.getArgumentCount(descriptor) == 6;
    return queuesData ? passingTheNote(method, 2, true) : method;
  }

  /** The method's first argument is the context, and its third may be HTTP/2's headers. */
  private MethodVisitor notingRequests(MethodVisitor method, boolean hasHeaders) {
    return new MethodVisitor(api, method) {
      @Override
      public void visitMethodInsn(
          int opcode, String owner, String name, String descriptor, boolean isInterface) {
        if (name.equals("encodeInitialLine")) {
          note(1);
        }
        super.visitMethodInsn(opcode, owner, name, descriptor, isInterface);
        if (name.equals("createMessage")) {
          note(1);
        }
        if (hasHeaders
            && name.matches("headers(Received|Sent)")
            && descriptor.endsWith("Http2Stream;")) {
          note(3);
        }
      }

      /** The message or the stream is on top of the stack. */
      private void note(int argument) {
        visitInsn(DUP);
        visitVarInsn(ALOAD, argument);
        super.visitMethodInsn(INVOKESTATIC, self, NOTE, TAKES_TWO, false);
      }
    };
  }

  private MethodVisitor passingTheNote(MethodVisitor method, int stream, boolean hasPromise) {
    return new MethodVisitor(api, method) {
      @Override
      public void visitCode() {
        super.visitCode();
        visitVarInsn(ALOAD, stream);
        visitVarInsn(ALOAD, stream + 1);
        if (hasPromise) {
          visitVarInsn(ALOAD, stream + 4);
        } else {
          visitInsn(ACONST_NULL);
        }
        visitMethodInsn(INVOKESTATIC, self, PASS, TAKES_THREE, false);
      }
    };
  }

  @Override
  void addMembers() {
    addField(self.endsWith(STREAM) ? 0 : ACC_PRIVATE | ACC_STATIC, FIELD, OBJECT);
    if (self.contains(HTTP)) {
      addGuarded(NOTE, TAKES_TWO, root + HTTP + "HttpRequest", this::noteInTheChannel);
    } else if (!self.endsWith(STREAM)) {
      addGuarded(NOTE, TAKES_TWO, root + STREAM, this::noteInTheStream);
      addGuarded(PASS, TAKES_THREE, root + STREAM, this::touchTheData);
    }
  }

  /** Adds a method that does nothing unless its first argument is of a type, and never throws. */
  private void addGuarded(
      String name, String descriptor, String type, BiConsumer<MethodVisitor, Label> body) {
    MethodVisitor code = begin(ACC_PRIVATE | ACC_STATIC | ACC_SYNTHETIC, name, descriptor);
    Label start = new Label();
    Label done = new Label();
    Label failed = new Label();
    code.visitTryCatchBlock(start, done, failed, "java/lang/Throwable");
    code.visitLabel(start);
    code.visitVarInsn(ALOAD, 0);
    code.visitTypeInsn(INSTANCEOF, type);
    code.visitJumpInsn(IFEQ, done);
    body.accept(code, done);
    code.visitLabel(done);
    code.visitFrame(F_SAME, 0, null, 0, null);
    code.visitInsn(RETURN);
    code.visitLabel(failed);
    code.visitFrame(F_SAME1, 0, null, 1, new Object[] {"java/lang/Throwable"});
    code.visitInsn(RETURN);
    end(code);
  }

  private void noteInTheChannel(MethodVisitor code, Label unused) {
    String request = root + HTTP + "HttpRequest";
    String key = root + "/util/AttributeKey";
    Label known = new Label();
    code.visitFieldInsn(GETSTATIC, self, FIELD, OBJECT);
    code.visitJumpInsn(IFNONNULL, known);
    code.visitLdcInsn(SharedNames.REQUEST_NOTE);
    code.visitMethodInsn(INVOKESTATIC, key, "valueOf", "(Ljava/lang/String;)L" + key + ";", false);
    code.visitFieldInsn(PUTSTATIC, self, FIELD, OBJECT);
    code.visitLabel(known);
    code.visitFrame(F_SAME, 0, null, 0, null);
    ask(code, 1, root + "/channel/ChannelHandlerContext", "channel", root + "/channel/Channel");
    code.visitFieldInsn(GETSTATIC, self, FIELD, OBJECT);
    code.visitTypeInsn(CHECKCAST, key);
    code.visitMethodInsn(
        INVOKEINTERFACE,
        root + "/util/AttributeMap",
        "attr",
        "(L" + key + ";)L" + root + "/util/Attribute;",
        true);
    array(
        code,
        () -> ask(code, 0, request, "method", root + HTTP + "HttpMethod"),
        () -> ask(code, 0, request, "uri", "java/lang/String"),
        () -> pushSent(code));
    code.visitMethodInsn(
        INVOKEINTERFACE, root + "/util/Attribute", "set", "(" + OBJECT + ")V", true);
  }

  private void noteInTheStream(MethodVisitor code, Label done) {
    String headers = root + HTTP2 + "Http2Headers";
    String text = "java/lang/CharSequence";
    // Only a stream's first headers are a request's.
    loadNote(code);
    code.visitJumpInsn(IFNONNULL, done);
    code.visitVarInsn(ALOAD, 0);
    code.visitTypeInsn(CHECKCAST, root + STREAM);
    if (sends) {
      // gRPC's outbound headers can only be iterated.
      array(
          code,
          () -> code.visitVarInsn(ALOAD, 1),
          () -> code.visitInsn(ACONST_NULL),
          () -> pushSent(code));
    } else {
      array(
          code,
          () -> ask(code, 1, headers, "method", text),
          () -> ask(code, 1, headers, "path", text),
          () -> pushSent(code));
    }
    code.visitFieldInsn(PUTFIELD, root + STREAM, FIELD, OBJECT);
  }

  private void touchTheData(MethodVisitor code, Label unused) {
    String buffer = root + "/buffer/ByteBuf";
    code.visitVarInsn(ALOAD, 1);
    code.visitTypeInsn(CHECKCAST, buffer);
    array(
        code,
        () -> code.visitLdcInsn(SharedNames.REQUEST_NOTE),
        () -> loadNote(code),
        () -> code.visitVarInsn(ALOAD, 2));
    code.visitMethodInsn(INVOKEVIRTUAL, buffer, "touch", "(" + OBJECT + ")L" + buffer + ";", false);
    code.visitInsn(POP);
  }

  private void loadNote(MethodVisitor code) {
    code.visitVarInsn(ALOAD, 0);
    code.visitTypeInsn(CHECKCAST, root + STREAM);
    code.visitFieldInsn(GETFIELD, root + STREAM, FIELD, OBJECT);
  }

  private void pushSent(MethodVisitor code) {
    code.visitFieldInsn(
        GETSTATIC, "java/lang/Boolean", sends ? "TRUE" : "FALSE", "Ljava/lang/Boolean;");
  }

  private static void ask(
      MethodVisitor code, int argument, String type, String getter, String result) {
    code.visitVarInsn(ALOAD, argument);
    code.visitTypeInsn(CHECKCAST, type);
    code.visitMethodInsn(INVOKEINTERFACE, type, getter, "()L" + result + ";", true);
  }

  private static void array(MethodVisitor code, Runnable... elements) {
    code.visitIntInsn(BIPUSH, elements.length);
    code.visitTypeInsn(ANEWARRAY, "java/lang/Object");
    for (int i = 0; i < elements.length; i++) {
      code.visitInsn(DUP);
      code.visitIntInsn(BIPUSH, i);
      elements[i].run();
      code.visitInsn(AASTORE);
    }
  }
}
