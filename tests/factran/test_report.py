"""The report's files, and its pages as headless Chromium shows them from file://."""

import os
import shutil
import sys
from contextlib import chdir
from html.parser import HTMLParser
from importlib import import_module
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from selenium import webdriver
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.wait import WebDriverWait

import factran
from factran import rules
from factran.report import PARTS

MARKUP = "<u id=planted>&amp;\"'"
ODD_FILE = f"{MARKUP} {{{{7}}}}#?%41.f90"
SOURCES = {
    "main.f90": """\
program main
  real :: a(10)
  common /tally/ total
  call fill(a, 10)
  call smooth(a, a, 10)
  call outside(total)
end
subroutine fill(a, n)
  real :: a(n)
  common /tally/ total
  do i = 1, n
    a(i) = total
  end do
  do i = 2, n
    a(i) = a(i - 1)
  end do
end
recursive subroutine smooth(x, y, n)
  real :: x(n), y(n)
  x(1) = y(1)
  if (n > 99) call smooth(x, y, n - 1)
end
""",
    ODD_FILE: f"""\
subroutine fill(b)  ! </code></li><script>document.title = 1</script>
  do i = 1, len('<u id=planted></script>')
    print *, b
  end do
  {MARKUP}
end
""",
    "old.f": b"C caf\xe9 <u id=planted>\r\n      SUBROUTINE OLD\r\n      INCLUDE 'OLD.F'\r\n"
    b"   10 K = 1 +" + b" " * 59 + b"<u id=planted>\r\n     <2\r\n\tK = 2\r\n\x0c\r\n      END",
    "OLD.F": "      INTEGER K\n",
    "escapes.f90": "block data\ncharacter(999) :: s = '" + "\\033" * 99 + "&\n&'\nend",
    "binary.f90": b"\0\1\2" * 9,
    "many.f90": "".join(f"subroutine p{n}\n  call old\nend\n" for n in range(250)),
}


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.ids, self.addresses, self.lines, self._is_code = set(), [], [], False
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        self.ids.add(given.get("id"))
        self.addresses += [given[name] for name in ("href", "src") if name in given]
        if tag == "li" and "id" in given:
            self.lines.append("")
            self._is_code = True

    def handle_endtag(self, tag):
        self._is_code &= tag != "code"

    def handle_data(self, data):
        if self._is_code:
            self.lines[-1] += data


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report") / "a<u id=planted> b"
    folder.mkdir()
    for name, text in SOURCES.items():
        (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    with chdir(folder), pytest.warns(UserWarning), factran.analyze(".", exclude="OLD.F") as db:
        return db.report(folder / "out").parent


@pytest.fixture(scope="module")
def pages(report):
    return {path: Page(path) for path in report.rglob("*.html")}


def test_every_link_leads_to_a_place_in_the_report(report, pages):
    def exists(path, address):
        parts = urlsplit(address)
        target = (path.parent / parts.path).resolve() if parts.path else path
        is_line = parts.fragment.startswith("L")
        is_there = target.is_file() and (not is_line or parts.fragment in pages[target].ids)
        return address == "data:," or (is_there and target.is_relative_to(report))

    links = [(path, address) for path, page in pages.items() for address in page.addresses]

    assert len(pages) == 8 + 255 + len(SOURCES)
    assert [link for link in links if not exists(*link)] == []


def test_sources_and_names_are_text_and_never_markup(pages):
    def lines(source):
        text = source.decode("latin-1") if isinstance(source, bytes) else source
        return [] if "\0" in text else text.replace("\f", "\ufffd").splitlines()

    shown = [page.lines for path, page in pages.items() if path.parent.name == "sources"]

    assert [path.name for path, page in pages.items() if "planted" in page.ids] == []
    assert sorted(shown) == sorted(map(lines, SOURCES.values()))


def test_a_new_report_replaces_the_old_one_and_nothing_else(tree):
    tree.write({"a.f90": "subroutine gone\nend", "out/notes.txt": "mine"})
    first = tree.command("report", ".", "--out", "out", "--quick")
    tree.write({"a.f90": "subroutine new\ndo i = 1, 2\nend do\nend"})
    tree.command("report", ".", "--out", "out", *(f"--skip={part}" for part in PARTS))

    assert (first.returncode, first.stdout) == (0, "Wrote out/index.html\n")
    assert os.listdir(tree.folder / "out/procedures") == ["new.html"]
    assert (tree.folder / "out/notes.txt").read_text() == "mine"
    assert "made without its part" in (tree.folder / "out/loops.html").read_text()
    assert not list(tree.database.glob("cache/relations/loop_verdict-*"))


@pytest.mark.parametrize(
    ("mine", "message"),
    [
        ("out/index.html", "no earlier report wrote"),
        ("out/procedures/s.html", "no earlier report wrote"),
        ("out", "cannot write the report"),
    ],
)
def test_the_users_files_are_left_alone(tree, mine, message):
    tree.write({"a.f90": "subroutine s\nend", mine: "mine"})

    result = tree.command("report", ".", "--out", "out", "--quick")

    assert (result.returncode, (tree.folder / mine).read_text()) == (2, "mine")
    assert f"{mine}: error: " in result.stderr and message in result.stderr


def test_a_procedures_page_has_its_constants(tree):
    skipped = (f"--skip={part}" for part in PARTS if part != "constants")
    tree.write({"main.f90": SOURCES["main.f90"]}).command("report", ".", "--out", "out", *skipped)

    page = (tree.folder / "out/procedures/fill.html").read_text()

    assert "<td><code>n</code></td><td><code>10</code></td>" in page
    assert "Left out of this report: dataflow, findings, loops, sections." in page


def test_sections_are_left_out_past_the_budget(tree, tmp_path, monkeypatch):
    def sections(*options):
        skipped = (f"--skip={part}" for part in PARTS if part != "sections")
        tree.command("report", ".", "--out", "out", *skipped, *options)
        texts = {path.stem: path.read_text() for path in tree.folder.glob("out/procedures/*")}
        assert all(('id="sections"' in text) != ("save time" in text) for text in texts.values())
        return sorted(name for name, text in texts.items() if 'id="sections"' in text)

    copy = shutil.copytree(rules.DIRECTORY, tmp_path / "rules")
    (copy / "report.dl").write_text((copy / "report.dl").read_text().replace("40000", "7"))
    monkeypatch.setattr(rules, "DIRECTORY", copy)
    heading = "subroutine {}(a)\nreal a(2)\n{}\nend\n"
    tree.write({"a.f90": heading.format("top", "call leaf(a)") + heading.format("leaf", "a = 0")})

    assert sections() == ["leaf"]
    assert sections("--all-sections") == ["leaf", "top"]


def test_a_tree_with_no_procedure(tree):
    tree.write({"m.f90": "module m\ninteger :: k\nend"})

    assert tree.command("report", ".", "--out", "out").returncode == 0
    assert "m::k" in (tree.folder / "out/globals.html").read_text()


def test_the_benchmark_measures_a_report(tree, monkeypatch, capsys):
    monkeypatch.syspath_prepend(Path(__file__).parents[2])
    monkeypatch.setattr(sys, "argv", ["report", str(tree.write({"m.f90": "end"}).folder)])

    import_module("benchmarks.report").main()

    printed = capsys.readouterr().out
    sizes = {line.split()[0]: float(line.split()[-1]) for line in printed.splitlines()[2:-1]}
    assert sizes["analyze"] == 0 < sizes["quick"]


class Browser:
    def __init__(self, driver, report):
        self.driver, self.report = driver, report

    def visit(self, page):
        self.driver.get("about:blank")
        self.driver.get(f"{self.report.as_uri()}/{page}")

    def find(self, selector):
        return self.driver.find_element("css selector", selector)

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)"
        return [" ".join(each.split()) for each in self.driver.execute_script(script, selector)]

    def wait_for(self, selector, texts):
        WebDriverWait(self.driver, 20, 0.05).until(lambda _: self.texts(selector) == texts)

    def follow(self, text):
        self.driver.find_element("link text", text).click()


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not (program and shutil.which("chromedriver")):
        pytest.skip("needs chromium and chromedriver on PATH")
    options = webdriver.ChromeOptions()
    options.binary_location = program
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    flags += " disable-component-update disable-sync" + " no-sandbox" * (os.geteuid() == 0)
    for flag in (*flags.split(), f"user-data-dir={tmp_path_factory.mktemp('profile')}"):
        options.add_argument(f"--{flag}")
    service = webdriver.ChromeService(shutil.which("chromedriver"))
    with webdriver.Chrome(options, service) as driver:
        yield driver


@pytest.fixture
def browser(chromium, report):
    browser = Browser(chromium, report)
    yield browser
    assert browser.texts("#planted") == []
    assert chromium.get_log("browser") == []


def test_from_the_overview_to_the_line_that_blocks_a_loop(browser):
    browser.visit("index.html")
    browser.follow("2 serial")
    browser.wait_for("tbody tr:not([hidden]) td:first-child", [f"{ODD_FILE}:2", "main.f90:14"])
    browser.follow("main.f90:14")
    browser.find(":target .serial li a").click()

    browser.wait_for(":target > code", ["a(i) = a(i - 1)"])
    assert browser.texts(":target .aside") == ["blocks the loop at 14"]
    assert browser.texts("#L11 .tag") == ["parallel"]
    assert browser.texts("#L5 .tag") == ["error"]
    assert browser.texts("#L11 > code .k") == ["do"]


def test_search_leads_to_a_procedures_summary(browser):
    browser.visit("files.html")
    browser.find("body").send_keys("/")
    browser.driver.switch_to.active_element.send_keys("FILL", Keys.ARROW_DOWN, Keys.ENTER)

    browser.wait_for("h1", ["subroutine fill@main.f90"])
    assert browser.texts("#effects tbody tr:first-child td") == [
        *("a", "real(4), rank 1", "yes", "yes", "", "yes"),
    ]
    assert browser.texts("#sections td") == ["a", "a(1:n)", "a(1:n)", "a(1:n - 1)", ""]
    assert sorted(browser.texts("#graph text")) == ["fill@main.f90", "main"]


def test_search_finds_odd_names_and_statements(browser):
    browser.visit("procedures/main.html")
    browser.find("#search").send_keys("<u id")
    assert browser.texts("#suggestions a")[0] == f"{ODD_FILE}file"
    browser.find("#suggestions a:last-child").click()

    browser.wait_for("#results h2", ["1 name", "2 statements"])
    browser.follow(f"{ODD_FILE}:2")
    browser.wait_for(":target > code", ["do i = 1, len('<u id=planted></script>')"])


def test_the_call_graph_moves_and_is_bounded(browser):
    browser.visit("graph.html")
    assert sorted(browser.texts("#graph text")) == ["fill@main.f90", "main", "outside", "smooth"]
    assert len(browser.texts("#graph .call")) == 4
    browser.find("#graph .sourceless").click()
    browser.wait_for("#graph text", ["outside", "main"])

    browser.visit("graph.html#focus=old")
    assert len(browser.texts("#graph text")) == 81
    assert "170 more are not drawn" in browser.texts("#graph p")[0]


def test_a_long_list_is_shown_in_steps_and_filtered_whole(browser):
    shown = "tbody tr:not([hidden]) td:first-child"
    browser.visit("procedures.html")
    assert len(browser.texts(shown)) == 200
    browser.find("#more").click()
    assert len(browser.texts(shown)) == 255

    browser.visit("procedures.html")
    browser.find("#filter").send_keys("SMOO sub")
    assert browser.texts(shown) == ["smooth"]
