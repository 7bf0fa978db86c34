package io.ebb.bench.support.sizes;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.ebb.bench.support.input.BenchException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.List;

/** Reads the lines of a file that is mostly digits, in whichever encoding it was saved. */
final class TextFile {
  private static final int MAX_BYTES = 64 << 20;
  private static final String BYTE_ORDER_MARK = "\uFEFF";
  private static final String DOS_END_OF_FILE = "\u001A";

  /** UTF-32 comes first: a line break in it also holds one in UTF-16. */
  private static final List<Charset> WIDE =
      List.of(Charset.forName("UTF-32LE"), Charset.forName("UTF-32BE"), UTF_16LE, UTF_16BE);

  private TextFile() {}

  static List<String> lines(Path file) {
    if (!Files.isRegularFile(file)) {
      throw new BenchException(file + " is not a file. Give the path of a size,count histogram.");
    }
    try {
      if (Files.size(file) > MAX_BYTES) {
        throw new BenchException(file + " is over 64 MiB. Give each size one row, with its count.");
      }
      String text = decode(Files.readAllBytes(file));
      if (text.indexOf(0) >= 0 || text.startsWith("PK\3\4")) {
        throw new BenchException(file + " is not text. Unpack it, or save the sheet as CSV.");
      }
      // NFKC turns no-break spaces and full-width digits into plain ones.
      return Normalizer.normalize(text, Normalizer.Form.NFKC)
          .replace(BYTE_ORDER_MARK, "")
          .replace(DOS_END_OF_FILE, "")
          .lines()
          .toList();
    } catch (IOException e) {
      throw new BenchException("can't read " + file + ": " + e, e);
    }
  }

  /** Digits read as digits only in the right wide encoding, so it needs no byte-order mark. */
  private static String decode(byte[] bytes) {
    String narrow = new String(bytes, ISO_8859_1);
    if (narrow.indexOf(0) >= 0) {
      for (Charset charset : WIDE) {
        String text = new String(bytes, charset);
        if (text.indexOf(0) < 0 && text.chars().filter(c -> c < 128).count() > text.length() / 2) {
          return text;
        }
      }
    }
    try {
      return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException e) {
      // Some code page. They all agree on digits and separators, and only those matter.
      return narrow;
    }
  }
}
