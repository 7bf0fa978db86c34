package io.ebb.agent.command;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MainTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "status shop | 2 | 'shop' is not a process id",
        "status 0 | 2 | '0' is not a process id",
        "trim -1 | 2 | -1",
        "leaks 99999999999999999999 | 2 | is not a process id",
        "leaks 99999999 | 1 | There is no process 99999999.",
        "track all | 2 | 'all' is not a process id",
        "track 99999999 paranoid | 2 | paranoid",
        "leaks 99999999 --html | 2 | --html",
        "journal 0x10 | 2 | JOURNAL",
        "leak 99999999 | 2 | leak"
      })
  void badInputGetsOneLineAndAStatus(String arguments, int status, String line) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();

    int actual =
        Main.commandLine()
            .setOut(new PrintWriter(out))
            .setErr(new PrintWriter(err))
            .execute(arguments.split(" ", -1));

    assertThat(err.toString()).hasLineCount(1).contains(line);
    assertThat(out.toString()).isEmpty();
    assertThat(actual).isEqualTo(status);
  }
}
