"""The manual against the product: its examples, links, signatures and flags."""

import ctypes
import doctest
import inspect
import itertools
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import numpy as np
import pytest

import mist
from mist._cli import arguments, main
from mist._solver import searches

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
PUBLIC = {name: getattr(mist, name) for name in mist.__all__}


def text_of(page):
    return (ROOT / "docs" / page).read_text("utf-8")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", text_of(page), re.S)


def pages_with(language):
    pages = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@pytest.fixture(autouse=True)
def beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")


def run_doctest(text, name):
    test = doctest.DocTestParser().get_doctest(text, {}, name, None, 0)
    outcome = doctest.DocTestRunner().run(test)
    assert outcome.attempted
    assert not outcome.failed


@pages_with("pycon")
def test_sessions(page):
    if "import pandapower" in text_of(page):
        pytest.importorskip("pandapower")  # the oldest dependencies leave no room for it
    run_doctest("\n".join(blocks(page, "pycon")), page.name)


@pytest.mark.parametrize("name", [name for name in PUBLIC if ">>>" in PUBLIC[name].__doc__])
def test_docstrings(name):
    run_doctest(PUBLIC[name].__doc__, name)


@pages_with("python")
def test_scripts(page, capsys):
    for script in blocks(page, "python"):
        exec(script, {})
        assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*# (.*)", script)


def test_the_example_technique_runs(monkeypatch):
    """The table has no row for it, so it borrows the first turns of branch and cut."""
    example, turns, exact = {}, [], searches.branch_and_cut
    exec(blocks("contributing.md", "python")[0], example)

    def search(handle, shared):
        turns.extend(itertools.islice(example["search"](handle, shared), 2))
        yield from exact(handle, shared)

    monkeypatch.setattr(searches, "branch_and_cut", search)
    assert mist.solve("examples/town.inp", method="mip", presolve=False).value == 143
    assert turns


def run_command(line, capsys):
    """Return the exit status and the output. Only a pipe needs processes of its own."""
    if "|" not in line:
        return main(shlex.split(line)[1:]), capsys.readouterr().out
    line = re.sub(r"\bmist ", f"'{sys.executable}' -m mist ", line)
    done = subprocess.run(line, shell=True, capture_output=True, text=True)
    return done.returncode, done.stdout


@pytest.mark.skipif(os.name != "posix", reason="the examples are for a POSIX shell")
@pages_with("console")
def test_commands(page, capsys):
    for step in "".join(blocks(page, "console")).split("$ ")[1:]:
        line, expected = step.split("\n", 1)
        status, printed = run_command(line, capsys)
        assert doctest.OutputChecker().check_output(expected, printed, doctest.ELLIPSIS), printed
        assert status == expected.startswith("no:")


def test_the_first_command_of_the_readme_draws_its_picture(capsys):
    (line,) = re.findall(r"&& (mist [^#]*)", blocks(PAGES[0], "sh")[0])
    assert run_command(line, capsys)[0] == 0
    assert Path("town.png").read_bytes().startswith(b"\x89PNG")


def test_the_examples_in_the_help_parse():
    for command, lines in arguments.EXAMPLES.items():
        for line in "\n".join(lines).replace("\\\n", "").splitlines():
            assert arguments.parse(shlex.split(line.split("mist ")[1])).command == command


@pytest.mark.whole
@pages_with("cython")
def test_the_cython_example_compiles_and_runs(page):
    Path("snippet.pyx").write_text(blocks(page, "cython")[0])
    subprocess.run(
        [sys.executable, "-m", "Cython.Build.Cythonize", "-i", "snippet.pyx"], check=True
    )
    call = "snippet.most_internal(3, np.array([[0, 1], [1, 2]], 'i4'), np.zeros(2, 'u1'))"
    script = f"import snippet, numpy as np; assert {call} == (1, 1)"
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.whole
@pages_with("c")
def test_the_c_example_compiles_and_runs(page):
    Path("snippet.c").write_text(blocks(page, "c")[0])
    includes = [f"-I{mist.get_include()}", f"-I{sysconfig.get_path('include')}"]
    link = shlex.split(sysconfig.get_config_var("LDSHARED"))
    subprocess.run([*link, "-fPIC", *includes, "snippet.c", "-o", "snippet.so"], check=True)
    least_cost = ctypes.PyDLL(os.path.abspath("snippet.so")).least_cost
    least_cost.restype = ctypes.c_int64
    ends, costs = np.array([[0, 1], [1, 2], [2, 0]], "i4"), np.array([5, 1, 2], "i8")
    tree = np.zeros(3, "u1")
    assert least_cost(3, 3, ends.ctypes, costs.ctypes, tree.ctypes) == 3
    assert tree.tolist() == [0, 1, 1]


def anchors(page):
    """These are the anchors that GitHub makes of the headings."""
    headings = re.findall(r"^#+ (.*)", re.sub(r"```.*?```", "", text_of(page), flags=re.S), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    pattern = r'(?:\]\(|src=")(?!http)([^)#"]*)#?([^)"]*)'
    for path, anchor in re.findall(pattern, text_of(page)):
        yield (page.parent / path if path else page).resolve(), anchor


def test_each_link_leads_somewhere():
    broken = [
        f"{page.name}: {target.name}#{anchor}"
        for page in PAGES
        for target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]
    assert broken == []


def test_each_page_and_picture_is_listed():
    indexes = [page for page in PAGES if page.name == "README.md"]
    listed = {target for page in indexes for target, _ in links(page)}
    assert {page.resolve() for page in PAGES[1:]} <= listed
    shown = {target for page in PAGES for target, _ in links(page)}
    assert {picture.resolve() for picture in (ROOT / "docs").glob("*.png")} <= shown


def test_the_api_page_has_each_name_and_parameter():
    page = text_of("api.md")
    for name, value in PUBLIC.items():
        assert f"`{name}" in page
        parameters = inspect.signature(value).parameters if inspect.isfunction(value) else ()
        assert [each for each in parameters if not re.search(rf"\b{each}[`=,)]", page)] == []


def test_the_api_page_gives_true_signatures():
    calls = re.findall(r"`(\w+)\((.*?)\)`", text_of("api.md").split("\n## ")[1])
    assert len(calls) > 15
    for name, written in calls:
        shown = inspect.signature(eval(f"lambda {written}: None")).parameters.values()
        real = inspect.signature(PUBLIC[name]).parameters
        named = [each for each in shown if each.kind != each.VAR_KEYWORD]
        for each in named:
            assert (each.kind, each.default) == (real[each.name].kind, real[each.name].default)
        assert len(named) == len(real) or "**" in written, name


def test_the_manual_has_each_flag_and_no_other():
    flags, pattern = set(), r"(?<![\w-])--[a-z][a-z-]+"
    for command, (add_arguments, _, _) in arguments.COMMANDS.items():
        parser = arguments.Parser(command)
        add_arguments(parser)
        taken = {flag for flag in parser._option_string_actions if flag.startswith("--")}
        page = text_of("command.md") + (text_of("streams.md") if command == "filter" else "")
        assert taken <= set(re.findall(pattern, page))
        flags |= taken
    for page in PAGES:
        if page.name not in ("contributing.md", "embedding.md", "performance.md"):  # other tools
            assert set(re.findall(pattern, text_of(page))) <= flags
