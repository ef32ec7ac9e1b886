"""Runs the snippets of the README and the manual, and the examples in each command's help.

The blocks of a page run in order, in one scratch folder that shows the project's `examples` and `problems`.

- `console`: each line after `$ ` is a shell command, and must succeed unless it ends in `# exit N`. The lines
  below it must occur in its output, in order and whatever the spacing; `...` stands for anything.
- `python` blocks share their names. `poly` blocks must parse.
- A block whose fence also has a file name, as in `c main.c`, is saved under that name for later commands.
- Other `rust` blocks are doctests, which `cargo test` runs. `sh` blocks install and build, and are not run.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
NOT_RUN = {"sh", "text", "toml", "json", "rust"}


@pytest.fixture
def shell(tmp_path, monkeypatch):
    """Moves to the scratch folder, and returns a function that runs a command there."""
    for folder in ("examples", "problems"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("target"))
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/eliminant").symlink_to(Path(os.environ["ELIMINANT"]).absolute())
    places = [str(tmp_path / "bin"), str(Path(sys.executable).parent), os.environ["PATH"]]
    monkeypatch.setenv("PATH", os.pathsep.join(places))
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)

    def run(command, status=0):
        done = subprocess.run(
            ["bash", "-c", command], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, timeout=600
        )
        assert status is None or done.returncode == status, f"$ {command}\n{done.stdout}"
        return done.stdout

    return run


def blocks(page):
    """The words of the fence and the text of each block."""
    found = re.findall(r"^( *)```(.*)\n((?s:.*?))^\1```$", page.read_text(), re.MULTILINE)
    return [(re.split("[ ,]", fence), re.sub(f"(?m)^{indent}", "", text)) for indent, fence, text in found]


def run_session(text, shell):
    before, *steps = re.split(r"(?m)^\$ ", text.replace("\\\n", " "))
    assert steps and not before, f"a console block starts with `$ `:\n{text}"
    for step in steps:
        command, *expected = step.splitlines()
        status = re.search(r"# exit (\d)$", command)
        output = shell(command, int(status[1]) if status else 0)
        rest = " ".join(output.split())
        for part in (" ".join(part.split()) for line in expected for part in line.split("...")):
            assert part in rest, f"$ {command}\ndoes not print `{part}` where the page has it:\n{output}"
            rest = rest[rest.index(part) + len(part) :]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_snippets_of_a_page_work(page, shell):
    names = {"__name__": "__main__"}
    for (language, *more), text in blocks(page):
        file = next((word for word in more if "." in word), None)
        if file:
            Path(file).write_text(text)
        if language == "console":
            run_session(text, shell)
        elif language == "python":
            exec(compile(text, page.name, "exec"), names)
        elif language == "poly":
            # The quickest command that parses. A system that is not square gets as far as that complaint.
            Path("snippet.poly").write_text(text)
            output = shell("eliminant mixed-volume snippet.poly", None)
            assert output.startswith("mixed volume") or "as many equations as unknowns" in output, output
        elif language == "rust" and not file:
            assert f'/{page.name}")' in "".join(path.read_text() for path in ROOT.glob("src/*.rs")), (
                "no doctest"
            )
        else:
            assert file or language in NOT_RUN, f"nothing runs this `{language}` block:\n{text}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_of_a_page_lead_somewhere(page):
    prose = re.sub(r"(?s)```.*?```|`.*?`", "", page.read_text())
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", prose):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            titles = re.findall(r"(?m)^#+ (.*)", linked.read_text())
            assert anchor in [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles]


def test_the_first_command_of_the_readme_prints_what_it_shows(shell):
    (_, command), (_, shown) = blocks(PAGES[0])[:2]
    run_session(command.replace("cargo run --release --", "$ eliminant") + shown, shell)


def test_every_command_has_examples_that_work(shell):
    listing = shell("eliminant --help").split("Commands:")[1].split("\n\n")[0]
    commands = [name for name in re.findall(r"(?m)^  (\S+)", listing) if name != "help"]
    assert {"calibrate", "completions", "generate", "solve"} <= set(commands)
    for name in commands:
        text = shell(f"eliminant {name} --help").split("Example", 1)[1].replace("\\\n", " ")
        examples = re.findall(r"(?m)^ +(eliminant .*)", text)
        assert examples, name
        for example in examples:
            # An example may write into the user's home, which a test must not.
            assert shell(example.split(" > ~")[0])


@pytest.mark.parametrize("kind", ["bash", "zsh", "fish", "powershell", "elvish"])
def test_completions_know_the_commands(kind, shell):
    assert "mixed-volume" in shell(f"eliminant completions {shlex.quote(kind)}")


def test_bash_completes_an_option(shell):
    words = "COMP_WORDS=(eliminant solve --max); COMP_CWORD=2; _eliminant eliminant --max solve"
    assert (
        shell(f'source <(eliminant completions bash); {words}; echo "${{COMPREPLY[@]}}"') == "--max-roots\n"
    )
