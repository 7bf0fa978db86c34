package io.ebb.agent.loading;

import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.commons.ClassRemapper;
import org.objectweb.asm.commons.Remapper;

/** Moves references to Netty as shading tools do: types, and strings that start with its name. */
final class Relocation extends Remapper {
  private static final String DOTTED = "io.netty.";
  private static final String SLASHED = "io/netty/";

  private final String dotted;
  private final String slashed;

  Relocation(String root) {
    super(Opcodes.ASM9);
    dotted = root + ".";
    slashed = dotted.replace('.', '/');
  }

  static byte[] apply(Remapper remapper, byte[] bytes) {
    ClassWriter writer = new ClassWriter(0);
    new ClassReader(bytes).accept(new ClassRemapper(writer, remapper), 0);
    return writer.toByteArray();
  }

  @Override
  public String map(String name) {
    return name.startsWith(SLASHED) ? slashed + name.substring(SLASHED.length()) : name;
  }

  @Override
  public Object mapValue(Object value) {
    if (value instanceof String text) {
      return text.startsWith(DOTTED) ? dotted + text.substring(DOTTED.length()) : map(text);
    }
    return super.mapValue(value);
  }
}
