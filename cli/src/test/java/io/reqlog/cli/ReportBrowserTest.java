package io.reqlog.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.logging.Level;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogType;

/** The report of the demo's real logs, in headless Chromium. */
@Tag("browser")
class ReportBrowserTest {
    /** The lowest contrast ratio, as WCAG defines it, of any text on the page. */
    private static final String LOWEST_CONTRAST = """
            const light = colour => colour.match(/[\\d.]+/g).slice(0, 3).map(v => v / 255)
                .map(v => v <= 0.04045 ? v / 12.92 : ((v + 0.055) / 1.055) ** 2.4)
                .reduce((sum, v, i) => sum + v * [0.2126, 0.7152, 0.0722][i], 0.05);
            const behind = node => {
              const colour = getComputedStyle(node).backgroundColor;
              return colour === 'rgba(0, 0, 0, 0)' ? behind(node.parentElement) : colour;
            };
            return Math.min(...[...document.querySelectorAll('body *:not(script)')].filter(node => node.innerText).map(node => {
              const ratio = light(getComputedStyle(node).color) / light(behind(node));
              return Math.max(ratio, 1 / ratio);
            }));""";

    private static ChromeDriver browser;

    @TempDir
    Path folder;

    private DemoLogs logs;

    @BeforeAll
    static void start() {
        ChromeOptions options = new ChromeOptions()
                .setBinary(onPath("chromium"))
                .addArguments(
                        "--headless", "--window-size=1400,900", "--disable-gpu", "--disable-quic", "--no-first-run")
                .addArguments("--disable-background-networking", "--disable-component-update", "--disable-sync");
        if (System.getProperty("user.name").equals("root")) {
            options.addArguments("--no-sandbox");
        }
        options.setCapability("goog:loggingPrefs", Map.of(LogType.BROWSER, Level.ALL));
        browser = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(onPath("chromedriver"))
                        .build(),
                options);
    }

    private static File onPath(String program) {
        return Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .map(directory -> new File(directory, program))
                .filter(File::canExecute)
                .findFirst()
                .orElseThrow(() -> new AssertionError(program + " is not on the PATH"));
    }

    @AfterAll
    static void stop() {
        if (browser != null) {
            browser.quit();
        }
    }

    @BeforeEach
    void openDemoReport() throws Exception {
        logs = DemoLogs.tagged("comment");
        open(logs.app(), logs.server("log"));
    }

    @AfterEach
    void pageRanWithoutErrorsOrRequests() {
        assertThat(browser.manage().logs().get(LogType.BROWSER).getAll()).isEmpty();
        assertThat(browser.executeScript("return performance.getEntriesByType('resource').length"))
                .isEqualTo(0L);
    }

    private void open(Object... args) {
        Path page = folder.resolve("report.html");
        assertThat(Run.of("report", args, "-o", page).exitCode()).isZero();
        browser.get(page.toUri().toString());
    }

    private static List<String> texts(String selector) {
        return browser.findElements(By.cssSelector(selector)).stream()
                .filter(WebElement::isDisplayed)
                .map(WebElement::getText)
                .toList();
    }

    private static WebElement button(String text) {
        return browser.findElement(By.xpath("//button[.='" + text + "']"));
    }

    private static void press(CharSequence... keys) {
        new Actions(browser).sendKeys(keys).perform();
    }

    private static void tabTo(String text) {
        for (int presses = 0;
                presses < 40 && !browser.switchTo().activeElement().getText().equals(text);
                presses++) {
            press(Keys.TAB);
        }
        assertThat(browser.switchTo().activeElement().getText()).isEqualTo(text);
    }

    @Test
    void keyboardAloneSortsAndOpensAFoldedLoop() {
        tabTo("Statements");
        press(Keys.ENTER);
        assertThat(texts(".request th")).hasSize(6).startsWith("orders-1");
        assertThat(texts("[aria-sort=descending]")).containsExactly("Statements");
        press(Keys.ENTER);
        assertThat(texts(".request th")).endsWith("orders-1");
        tabTo("orders-1");
        press(Keys.SPACE);
        assertThat(texts(".folded")).singleElement().asString().contains("12 times", "select email from demo_accounts");
        assertThat(texts(".inner")).isEmpty();
        tabTo("12 times");
        press(Keys.ENTER);
        assertThat(texts(".inner")).hasSize(12);
    }

    @Test
    void searchFindsARequestByItsError() {
        press(Keys.TAB, "ALREADY exists");
        assertThat(texts(".request th")).containsExactly("signup-2");
        assertThat(texts("#shown")).containsExactly("1 of 6 match");
    }

    @Test
    void deadlockIsMarkedAndLeadsToTheOtherRequest() {
        press(Keys.TAB, "40P01");
        if (texts(".waterfall").isEmpty()) {
            button(logs.victim()).click();
        }
        assertThat(texts(".waterfall .badge")).contains("failed", "waited", "wait", "deadlock");
        WebElement failed = browser.findElement(By.cssSelector(".waterfall .bar.error"));
        WebElement first = browser.findElement(By.cssSelector(".waterfall .bar:not(.moment)"));
        assertThat(failed.getRect().x).isGreaterThan(first.getRect().x);
        assertThat(failed.getRect().width).isGreaterThan(2);
        button("Open " + logs.survivor()).click();
        assertThat(browser.switchTo().activeElement().getText()).isEqualTo(logs.survivor());
        assertThat(texts(".waterfall")).hasSize(2);
    }

    @Test
    void pageSaysThatItHoldsOnlyTheWorst() {
        assertThat(texts("#scope").get(0)).startsWith("This page holds all 6 requests");
        open(logs.app(), "-n", 2);
        assertThat(texts("#scope").get(0)).startsWith("This page holds the worst 2 of 6 requests");
        assertThat(texts("#notes li")).singleElement().asString().contains("times have no date or zone");
    }

    @Test
    void loggedMarkupStaysText() {
        String markup = "</script><!--<img src=x onerror=alert(1)>{{script}}$1";
        open(Logs.write(
                folder,
                "app.log",
                Logs.app(0, "a", "incoming request reqId=a method=GET url=\"/" + markup + "\"")
                        + Logs.sql(1, "a", "ms=1.000 conn=1", "select '" + markup + "\\u202e'")
                        + Logs.app(2, "a", markup)));
        assertThat(texts(".route")).contains("GET /" + markup);
        assertThat(texts(".waterfall td")).contains("select '" + markup + "\\u202e'", "shop.Service " + markup);
        assertThat(browser.findElements(By.tagName("img"))).isEmpty();
    }

    @Test
    void textIsReadableInLightAndDark() {
        browser.findElements(By.cssSelector(".request .toggle[aria-expanded=false]"))
                .forEach(WebElement::click);
        Set<String> backgrounds = new HashSet<>();
        for (String scheme : List.of("dark", "light")) {
            browser.executeCdpCommand(
                    "Emulation.setEmulatedMedia",
                    Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", scheme))));
            backgrounds.add(browser.findElement(By.tagName("body")).getCssValue("background-color"));
            assertThat(((Number) browser.executeScript(LOWEST_CONTRAST)).doubleValue())
                    .as(scheme)
                    .isGreaterThanOrEqualTo(4.5);
        }
        assertThat(backgrounds).hasSize(2);
    }
}
