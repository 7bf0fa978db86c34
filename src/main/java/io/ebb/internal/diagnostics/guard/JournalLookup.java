package io.ebb.internal.diagnostics.guard;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.PrintStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds the journal's record of the address that a crashed JVM touched. */
public final class JournalLookup {
  private static final Pattern ADDRESS = Pattern.compile("0x(\\p{XDigit}{1,16})");
  private static final Pattern FAULT = Pattern.compile("si_addr: " + ADDRESS.pattern());

  private JournalLookup() {}

  /** Returns what grep would: 0 if there is a record, 1 if there is none, 2 for bad input. */
  public static int run(List<String> args, PrintStream out, PrintStream err) {
    if (args.size() < 2) {
      err.println("Usage: JournalReader <hs_err file, or 0xADDRESS> <ebb-guard-*.journal>...");
      return 2;
    }
    try {
      long address = faultAddress(args.get(0));
      for (String journal : args.subList(1, args.size())) {
        Optional<String> record = read(Path.of(journal)).find(address);
        if (record.isPresent()) {
          out.println(record.get());
          return 0;
        }
      }
      err.printf(
          "No record covers 0x%x. It is not a guarded buffer's address, its quarantine had ended,"
              + " or the journal is another process's.%n",
          address);
      return 1;
    } catch (IOException e) {
      err.println("Can't read the input: " + e);
      return 2;
    } catch (IllegalArgumentException e) {
      err.println(e.getMessage());
      return 2;
    }
  }

  private static long faultAddress(String argument) throws IOException {
    Matcher matcher = ADDRESS.matcher(argument);
    if (!matcher.matches()) {
      matcher = FAULT.matcher(Files.readString(Path.of(argument), ISO_8859_1));
      if (!matcher.find()) {
        throw new IllegalArgumentException(
            argument + " has no si_addr. Give the hs_err file of a SIGBUS, or an address, first.");
      }
    }
    return Long.parseUnsignedLong(matcher.group(1), 16);
  }

  private static Journal read(Path path) throws IOException {
    try (FileChannel file = FileChannel.open(path)) {
      if (file.size() != (long) Quarantine.MAX_SHADOWS * Journal.RECORD_BYTES) {
        throw new IllegalArgumentException(
            path + " isn't a journal of this version of Ebb. Give an ebb-guard-*.journal file.");
      }
      ByteBuffer records = file.map(FileChannel.MapMode.READ_ONLY, 0, file.size());
      return new Journal(records);
    }
  }
}
