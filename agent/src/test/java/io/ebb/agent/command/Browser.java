package io.ebb.agent.command;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogEntry;

/** Headless Chromium on one file, with no name that it can resolve. */
public final class Browser implements AutoCloseable {
  private static final int FLAME_PIXELS = 16;

  private final ChromeDriver driver;

  public Browser(Path page) {
    ChromeOptions options =
        new ChromeOptions()
            .setBinary(onPath("chromium"))
            .addArguments(
                "--headless",
                "--window-size=1240,1400",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--host-resolver-rules=MAP * ~NOTFOUND");
    if (System.getProperty("user.name").equals("root")) {
      options.addArguments("--no-sandbox");
    }
    options.setCapability("goog:loggingPrefs", Map.of("browser", "ALL"));
    driver =
        new ChromeDriver(
            new ChromeDriverService.Builder().usingDriverExecutable(onPath("chromedriver")).build(),
            options);
    driver.get(page.toUri().toString());
  }

  private static File onPath(String program) {
    return Stream.of(System.getenv("PATH").split(File.pathSeparator))
        .map(folder -> new File(folder, program))
        .filter(File::canExecute)
        .findFirst()
        .orElseThrow(() -> new AssertionError(program + " is not on the PATH"));
  }

  public List<String> texts(String selector) {
    return driver.findElements(By.cssSelector(selector)).stream()
        .map(element -> element.getDomProperty("textContent"))
        .toList();
  }

  public int widthOf(String selector) {
    return driver.findElement(By.cssSelector(selector)).getRect().width;
  }

  public void removeStyle(String selector) {
    driver.executeScript(
        "arguments[0].removeAttribute('style')", driver.findElement(By.cssSelector(selector)));
  }

  /** Points at the middle of a row of the flame graph, and returns what it then says. */
  public String pointAtFlame(int row) {
    driver.switchTo().frame(0);
    try {
      WebElement canvas = driver.findElement(By.id("canvas"));
      // Offsets count from the middle. The frame is another process, which gets the move late.
      int y = row * FLAME_PIXELS + FLAME_PIXELS / 2 - canvas.getRect().height / 2;
      WebElement status = driver.findElement(By.id("status"));
      String before = status.getText();
      for (int tries = 0; tries < 100 && status.getText().equals(before); tries++) {
        new Actions(driver).moveToElement(canvas, tries % 2, y).pause(100).perform();
      }
      return status.getText();
    } finally {
      driver.switchTo().defaultContent();
    }
  }

  /** What the console got: script errors, and loads that failed or were refused. */
  public List<String> errors() {
    return driver.manage().logs().get("browser").getAll().stream()
        .map(LogEntry::getMessage)
        .toList();
  }

  public void photograph(Path png) throws IOException {
    Files.write(png, driver.getScreenshotAs(OutputType.BYTES));
  }

  @Override
  public void close() {
    driver.quit();
  }
}
