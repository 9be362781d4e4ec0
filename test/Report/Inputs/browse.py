"""Checks the pages that pages.test has written in the current folder."""

import os
import pathlib
import shutil
import subprocess

import numpy
import pandas
import pytest
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.ui import WebDriverWait

HOSTILE = '"</script><img_src=x_onerror=alert(1)>"'


class Page:
    def __init__(self, driver):
        self.driver = driver

    def open(self, name, width=1200):
        metrics = {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
        self.driver.get("about:blank")
        self.driver.get(pathlib.Path(name).resolve().as_uri())

    def all(self, selector):
        return self.driver.find_elements(By.CSS_SELECTOR, selector)

    def one(self, selector):
        return WebDriverWait(self.driver, 30).until(lambda _: self.all(selector))[0]

    def text(self, selector):
        return self.one(selector).get_attribute("textContent")

    def click(self, selector):
        element = self.one(selector)
        self.run("arguments[0].scrollIntoView({block: 'center'})", element)
        element.click()

    def run(self, script, *arguments):
        return self.driver.execute_script(script, *arguments)

    def chart(self, selector):
        """The datasets of a chart by their labels, once it has scrolled into view."""
        canvas = self.one(selector)
        self.run("arguments[0].scrollIntoView()", canvas)
        script = "return Chart.getChart(arguments[0])?.data.datasets.map(d => [d.label, d.data])"
        return dict(WebDriverWait(self.driver, 30).until(lambda _: self.run(script, canvas)))


def ys(points):
    return [point["y"] for point in points]


def labelled(start):
    return f"canvas[aria-label^='{start}']"


@pytest.fixture(scope="module")
def driver():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in ["headless", "disable-gpu", "disable-quic", "no-first-run", "disable-sync",
                 "disable-background-networking", "disable-component-update",
                 "disable-dev-shm-usage"] + ["no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    browser = webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)
    yield browser
    browser.quit()


@pytest.fixture
def page(driver):
    yield Page(driver)
    assert driver.get_log("browser") == []
    assert driver.execute_script("return performance.getEntriesByType('resource')") == []


def test_graph_shows_the_base_run(page):
    page.open("sir.html")
    results = pandas.read_csv("sir.csv")
    curves = page.chart("#graphs canvas")
    assert list(curves) == ["susceptible", "infectious", "recovered"]
    for name, points in curves.items():
        assert [point["x"] for point in points] == list(results["time"])
        assert ys(points) == pytest.approx(list(results[name]), rel=1e-9)
    assert "--set duration=8" in page.text(".notice")
    assert page.text("[data-name=duration] .value") == "8"


def test_diagram_and_equations_lead_to_variables(page):
    page.open("sir.html")
    page.click("svg a[data-name=recovery]")
    assert page.text(".chosen[data-name=recovery] code") == "infectious / duration"
    page.click(".chosen code a:last-child")
    assert "Used byrecovery" in page.text(".chosen[data-name=duration]")
    page.driver.back()
    page.click(".chosen[data-name=recovery] a.screen")
    assert page.run("return document.activeElement.dataset.name") == "recovery"


def test_keyboard_searches_and_reads_a_chart(page):
    page.open("sir.html")
    page.one("body").send_keys("/")
    page.driver.switch_to.active_element.send_keys("INFECTIO", Keys.DOWN, Keys.ENTER)
    page.one(".chosen[data-name=infectious] canvas").send_keys(Keys.END)
    final = pandas.read_csv("sir.csv")["infectious"].iloc[-1]
    assert page.text(".chosen [aria-live]") == f"Time (days): 100; infectious: {final:.6g}"


def test_diagram_has_each_part_in_its_style(page):
    page.open("farm.html")
    assert page.one("svg a[data-name=crop] rect:not(.halo)").get_attribute("stroke") == "maroon"
    assert page.one("svg a[data-name=sowing] circle").get_attribute("stroke") == "navy"
    assert page.one("svg a[data-name=crop] text").get_attribute("fill") == "green"
    assert "url" not in page.one("svg a[data-name=rain] circle").get_attribute("stroke")
    assert len(page.all("svg a[data-name=rain]")) == 2
    assert page.text("svg .connector text") == "−"
    assert page.text("svg .group") == "Field work"
    assert page.text("article[data-name=crop] .tag") == "conveyor"


def test_tables_and_arrays_are_charted(page):
    page.open("farm.html")
    assert ys(page.chart(labelled("The table of growth"))["growth"]) == [0, 1, 0.5]
    assert ys(page.chart("#graphs canvas")["[south]"]) == list(range(0, 18, 2))


def test_module_opens_a_diagram_that_was_laid_out(page):
    page.open("farm.html")
    page.click("svg a.module")
    stock = page.one("svg a[data-name='market.stall']")
    assert page.one("svg a[data-name='market.delivery']").location["x"] < stock.location["x"]
    assert page.text("#place strong") == "Top level › market"
    page.click("article[data-name='market.supply'] dd a")
    assert page.one(".chosen[data-name=harvest]")


@pytest.mark.parametrize("name", ["farm.html", "failing.html"])
def test_text_stays_text(page, name):
    page.open(name)
    assert "</title><script>window.broken = 1</script> {{data}}" in page.driver.title
    for text in [HOSTILE, "<i>mm</i>", "<b>farm&.xmile"]:
        assert text in page.text("main")
    assert page.all("main img, main script, main b, main i, main u") == []
    assert page.run("return window.broken") is None


def test_html_documentation_gives_its_words(page):
    page.open("farm.html")
    assert page.text("[data-name=crop] .doc") == "Grows in three weeks."


@pytest.mark.parametrize("name", ["farm.html", "indices.html"])
def test_page_fits_a_phone(page, name):
    page.open(name, width=360)
    page.chart("canvas")
    assert page.run("return document.documentElement.scrollWidth") <= 360


def test_printing_draws_every_chart(page):
    page.open("sir.html")
    page.driver.execute_cdp_cmd("Page.printToPDF", {})
    assert page.run("return [...document.querySelectorAll('canvas')].every(c => Chart.getChart(c))")


def test_fan_chart_shows_the_summary(page):
    page.open("indices.html")
    summary = pandas.read_csv("indices/summary.csv").query("variable == 'recovered'")
    curves = page.chart(labelled("Fan chart of recovered"))
    for label, column in [("5%", "p5"), ("median", "p50"), ("75%", "p75"), ("mean", "mean")]:
        assert ys(curves[label]) == pytest.approx(list(summary[column]), rel=1e-8)


def test_histogram_and_scatter_show_the_runs(page):
    page.open("indices.html")
    final = numpy.load("indices/runs.npy")[:, -1, 1]
    [bars] = page.chart(labelled("Histogram of recovered")).values()
    half = (bars[1]["x"] - bars[0]["x"]) / 2 * (1 + 1e-9)
    assert ys(bars) == [(abs(final - bar["x"]) <= half).sum() for bar in bars]
    [dots] = page.chart(labelled("recovered against duration")).values()
    duration = pandas.read_csv("indices/design.csv", index_col="run")["duration"]
    runs = [dot["run"] for dot in dots]
    assert [dot["x"] for dot in dots] == pytest.approx(list(duration[runs]), rel=1e-6)
    assert ys(dots) == pytest.approx([final[run - 1] for run in runs], rel=1e-8)
    assert "2000 runs, chosen at random" in page.text("#notes")


def test_sobol_indices_come_in_order(page):
    page.open("indices.html")
    indices = pandas.read_csv("indices/sensitivity.csv")
    rows = indices.query("variable == 'recovered' and time == 100")
    rows = rows.sort_values("total", ascending=False)
    bars = page.chart(labelled("Sobol indices of recovered"))
    assert bars["total"] == pytest.approx(list(rows["total"]))
    assert bars["first order"] == pytest.approx(list(rows["first"]))


def test_scatter_puts_the_strongest_parameter_first(page):
    page.open("failing.html")
    assert " against rain." in page.one("#output-1 .compact canvas").get_attribute("aria-label")


def test_command_replays_a_failed_run(page):
    page.open("failing.html")
    failed = pandas.read_csv("failing/failures.csv")["run"]
    assert [cell.text for cell in page.all("#failures td:first-child")] == list(failed.astype(str))
    page.click("#failures tr:nth-child(2) button")
    subprocess.run(page.text("#replay"), shell=True, check=True)
    replay = pandas.read_csv(f"run-{failed[1]}/runs.csv")
    design = pandas.read_csv("failing/design.csv", index_col="run")
    assert replay["rain"][0] == design["rain"][failed[1]] < 0
    assert replay["price"][0] == 3


def test_sweep_with_no_runs_has_its_fan_chart(page):
    page.open("bare.html")
    summary = pandas.read_csv("bare/summary.csv").query("variable == 'infectious'")
    assert len(page.all("canvas")) == 1
    upper = ys(page.chart("canvas")["mean + sd"])
    assert upper == pytest.approx(list(summary["mean"] + summary["sd"]), rel=1e-7)
    assert "no single runs" in page.text("#notes")
