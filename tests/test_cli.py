"""The command line, run as a user would."""

import json
import math
import os
import shlex
import subprocess
import sys
from pathlib import Path

import console
import networkx as nx
import pytest
import samples
from cyclesieve._cli.streams import as_on_posix

ROOT = Path(__file__).parent.parent
COMMAND = [sys.executable, "-m", "cyclesieve"]
SQUARE = samples.ALL["dimacs"]
HOPELESS = "% sym\n" + "".join(f"{u} {v}\n" for u, v in nx.gnp_random_graph(70, 0.5, seed=1).edges)


def complete(n):
    return "% sym\n" + "".join(f"{u} {v}\n" for u in range(n) for v in range(u))


def run(arguments, text="", status=0):
    command = COMMAND + shlex.split(arguments)
    done = subprocess.run(command, input=text, capture_output=True, encoding="utf-8", cwd=ROOT)
    assert (done.returncode, "Traceback" in done.stderr) == (status, False), done.stderr
    return done


def plot(path):
    """The flag, as `run` takes it. A path may have spaces and backslashes."""
    return shlex.join(["--plot", str(path)])


def as_json(arguments, text):
    return json.loads(run(f"{arguments} --json", text).stdout)


def test_the_three_styles():
    table = run("cycles -", SQUARE).stdout
    assert table == "length  cycles\n     3       2\n     4       1\n total       3\n"
    assert run("cycles - -l 3 --csv", SQUARE).stdout == "length,cycles\n1,0\n2,0\n3,2\n"
    assert as_json("cycles --weight - -l 4", SQUARE)["counts"] == samples.WEIGHTED_CYCLES


@pytest.mark.parametrize("style", ["", "--csv", "--json"])
def test_integers_are_exact_at_any_size(style):
    output = run(f"cycles - --directed --weight {style}", f"a b 1{'0' * 2999}1\nb a 1{'0' * 3000}\n").stdout
    assert f"1{'0' * 2999}1{'0' * 3000}" in (output if style else output.replace(",", ""))


def test_totals():
    assert as_json("cycles - --total", SQUARE) == {"total": 3}
    assert run("paths - --source 2 --target 4 --total --csv", SQUARE).stdout == "paths\n4\n"
    assert as_json("cycles - --total --by vertex", SQUARE)["totals"] == [3, 2, 3, 2, 0]
    assert as_json("plan - --total", SQUARE)["seconds"] < 1
    assert "--total goes without" in run("cycles - --total --list", SQUARE, 2).stderr


def test_breakdowns_and_through():
    assert as_json("cycles - --by vertex", SQUARE)["counts"][3] == [2, 1, 2, 1, 0]
    rows = run("cycles - --by edge --through 2 -l 3 --csv", SQUARE).stdout.splitlines()
    assert rows[1::4] == ["1,2,0,0,1", "1,3,0,0,1"]
    assert run("cycles - --by vertex -l 2", SQUARE).stdout.split() == ["vertex", *"12345"]


def test_paths_take_their_defaults_from_a_contest_file():
    contest = SQUARE + "l 2\nt 2 4\n"
    assert as_json("paths -", contest)["counts"] == [0, 0, 2]
    assert as_json("paths - -l 3 --source 1 --target 3", contest)["counts"] == [0, 1, 2, 0]
    assert as_json("paths - --list", contest) == {"paths": [[2, 1, 4], [2, 3, 4]]}


def test_info_says_how_a_table_was_read():
    content = "n:fee:to:from\n1:2:b:a\n2:3:a:b\n"
    info = as_json("info - --separator : --weight fee --edge-data n", content)
    assert (info["format"], info["encoding"], info["separator"]) == ("edgelist", "utf-8", ":")
    assert (info["header"], info["columns"], info["weight"]) == (True, ["from", "to"], "fee")
    assert (info["first_edges"], info["edge_data"]) == ([["a", "b", 2], ["b", "a", 3]], ["n"])
    table = " ".join(run("info - --undirected", "1\t2\n").stdout.split())
    assert "separator tab header no columns 0, 1" in table
    assert table.endswith("edge 1 1 -- 2")


def test_a_code_is_lifted():
    assert as_json("cycles - --lifting 3 -l 4", "0 0\n0 0\n")["total"] == 3


def test_the_timeout_covers_reading():
    pipes = {"stdin": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, "info", "-", "--timeout", "0"], **pipes) as process:
        # Nothing is ever written, so reading never ends.
        assert process.wait() == 3
        assert b"reading it did not finish" in process.stderr.read()


def test_the_memory_limit_covers_reading():
    content = "".join(f"from{i},to{i}\n" for i in range(1_000_000))
    assert "reading it needs more than --memory-limit" in run("info - --memory-limit 1MB", content, 3).stderr


def test_hamiltonian_plan_and_info():
    assert as_json("hamiltonian -", complete(9))["count"] == math.factorial(8) // 2
    assert run("hamiltonian - --source 0 --csv", complete(5)).stdout == "hamiltonian paths\n24\n"
    assert as_json("plan -", HOPELESS)["seconds"] > 1e6
    info = as_json("info -", SQUARE)
    assert (info["vertices"], info["edges"], info["max_degree"]) == (5, 5, 3)


def test_conditions():
    assert as_json("cycles - --chordless", SQUARE)["counts"] == [0, 0, 0, 2, 0, 0]
    assert as_json("cycles - --isometric --total", SQUARE) == {"total": 2}
    assert as_json("cycles - --through-edges 1 2 --through-edge 2 3 --total", SQUARE) == {"total": 2}
    assert as_json("paths - --sources 1,2 --sources 3 --targets 4 -l 1", SQUARE)["total"] == 2
    assert as_json("paths - --source 2 --target 4 --through 1 --by vertex --total", SQUARE)["totals"] == [
        3,
        3,
        2,
        3,
        0,
    ]
    assert as_json("plan - --chordless --targets 4", SQUARE)["engine"] == "search"
    assert (as_json("girth -", SQUARE), as_json("girth - --directed", "1 2\n")) == (
        {"girth": 3},
        {"girth": None},
    )


def test_edges_are_listed_with_their_columns():
    text = "from,to,at,note\na,b,2024-01-01 10:00,x y\na,b,2024-01-03,z\nb,a,2024-01-01 22:30,\n"
    command = "cycles - --directed --time at --window 13h --edge-data note --list --edges"
    rows = "cycle,source,target,at,note\n1,a,b,2024-01-01T10:00,x y\n1,b,a,2024-01-01T22:30,\n"
    assert run(f"{command} --csv", text).stdout == rows
    assert as_json(command, text)["cycles"][0][1] == {
        "source": "b",
        "target": "a",
        "at": "2024-01-01T22:30",
        "note": None,
    }


def test_a_timeout_ends_a_list_that_finds_nothing():
    edges = "".join(f"{u} {v}\n" for u, v in nx.complete_bipartite_graph(30, 40).edges)
    assert (
        "incomplete"
        in run(
            "paths - --undirected --source 0 --target 1 --min-length 61 --list --timeout 0.5", edges, 3
        ).stderr
    )


def test_names_are_neither_formulas_nor_terminal_codes():
    text = "from,to\n=1+1,\x1b[31m@red\n\x1b[31m@red,=1+1\n"
    assert run("cycles - --directed --list --csv", text).stdout == "'=1+1,\\x1b[31m@red\n"
    assert "\x1b" not in run("cycles - --directed --by vertex", text).stdout


def test_an_error_keeps_a_file_name_that_looks_like_an_argument():
    assert "max_length/edge_data.csv" in run("cycles max_length/edge_data.csv", status=2).stderr.replace(
        "\\", "/"
    )


def test_an_error_keeps_what_it_quotes():
    assert "'memory_limit'" in run("paths - --source=memory_limit", SQUARE, 2).stderr
    assert (
        "'edge_data x zz'" in run("cycles - --weight --directed", "a b 1\nb c 2\nedge_data x zz\n", 2).stderr
    )


def test_notes_go_to_standard_error_and_name_flags():
    done = run("cycles - --csv", "1 2\n2 3\n")
    assert "pass --undirected" in done.stderr
    assert done.stdout.startswith("length")


@pytest.mark.parametrize(
    ("arguments", "text", "status", "message"),
    [
        ("cycles missing.txt", "", 2, "missing.txt: No such file"),
        ("cycles", "", 2, "FILE"),
        ("cycles - -l -1", SQUARE, 2, "max-length"),
        ("cycles - --json --csv", SQUARE, 2, "one of"),
        ("cycles - --through 9", SQUARE, 2, "'9', which is not a vertex"),
        ("cycles -", "1 2\n3\n", 2, "line 2"),
        ("cycles -", "Bw\nBw\n", 2, "--graph"),
        ("paths - --edges", SQUARE, 2, "go with --list"),
        ("cycles - --max-cost 1", SQUARE, 2, "--cost and --max-cost"),
        ("cycles - --directed --time t --window 7", "from,to,t\na,b,2024-01-01\n", 2, "7d"),
        ("cycles - --list --chordless --engine frontier", SQUARE, 2, "--chordless needs a search"),
        ("cycles - --time t --parallel merge", "from,to,t\na,b,1\n", 2, "--time and --edge-data keeps"),
        ("cycles - --time t --window soon", SQUARE, 2, "12h"),
        ("cycles - --plot nowhere/x.png", SQUARE, 2, "folder"),
        ("cycles - --list --checkpoint run.ckpt", SQUARE, 2, "goes without --checkpoint"),
        ("cycles - --timeout 0.05", HOPELESS, 3, "timeout"),
        ("cycles - -l 100000 --memory-limit 10kB", SQUARE, 3, "--memory-limit is 10.0 kB"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_mistakes_and_limits(arguments, text, status, message):
    done = run(arguments, text, status)
    assert (message in done.stderr, done.stdout) == (True, "")


@pytest.mark.parametrize("style", ["--list", "--list --csv", "--list --json"])
def test_a_closed_pipe_ends_the_command_quietly(tmp_path, style):
    (tmp_path / "graph").write_text(HOPELESS)
    with console.start([*COMMAND, "cycles", tmp_path / "graph", *style.split()]) as process:
        assert process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX shell")
@pytest.mark.parametrize(("closing", "stream"), [("<&-", "input"), (">&-", "output")])
def test_a_closed_stream_is_an_error(closing, stream):
    command = f"{shlex.join(COMMAND)} cycles - {closing}"
    done = subprocess.run(command, shell=True, input=SQUARE, capture_output=True, text=True)
    assert (done.returncode, f"standard {stream} is closed" in done.stderr) == (2, True)


def test_advice_on_columns_and_spaces_names_the_flags():
    assert "pass --columns 0 2." in run("cycles - --format sif", "a pp b 0.5\nb pp c 0.5\n", 2).stderr
    assert "--separator space" in run("cycles - --format sif", "a\tpp\tb\nb pp c\n", 2).stderr


@pytest.mark.parametrize("saves", [False, True])
def test_ctrl_c_ends_a_count(tmp_path, saves):
    (tmp_path / "graph").write_text(HOPELESS)
    checkpoint = ["--checkpoint", "run.ckpt"] * saves
    with console.start([*COMMAND, "cycles", "graph", *checkpoint], cwd=tmp_path) as process:
        assert b"predicted to take" in process.stderr.readline()
        console.press_ctrl_c(process)
        assert (process.stderr.read().strip(), process.wait()) == (b"error: interrupted", 130)
    assert sorted(os.listdir(tmp_path)) == ["graph", *checkpoint[1:]]


def test_ctrl_c_ends_the_wait_for_a_pipe():
    with console.start([*COMMAND, "info", "-"]) as process:
        # No pipe holds this much, so the command has begun to read.
        process.stdin.write(b"1 2\n" * 400_000)
        process.stdin.flush()
        console.press_ctrl_c(process)
        assert (process.stderr.read().strip(), process.wait()) == (b"error: interrupted", 130)


def test_redirected_output_is_utf_8_with_the_line_ends_of_the_system():
    command = [*COMMAND, "cycles", "-", "--directed", "--list", "--csv"]
    edges = "from,to\nŁódź,東京\n東京,Łódź\n".encode()
    assert subprocess.check_output(command, input=edges) == f"Łódź,東京{os.linesep}".encode()
    assert "'Łódź', which is not a vertex" in run("cycles - --through Łódź", SQUARE, 2).stderr


@pytest.mark.parametrize(
    ("chosen", "written"), [("", "Łó".encode()), (":strict", "Łó".encode()), ("cp1252", b"\\u0141\xf3")]
)
def test_a_code_page_is_kept_only_if_the_user_has_chosen_it(tmp_path, monkeypatch, chosen, written):
    monkeypatch.setenv("PYTHONIOENCODING", chosen)
    with open(tmp_path / "out", "w", encoding="cp1252") as file, as_on_posix(file) as stream:
        stream.write("Łó")
    assert (tmp_path / "out").read_bytes() == written


def test_a_plot_is_written(tmp_path):
    run(f"cycles - {plot(tmp_path / 'counts.png')}", SQUARE)
    assert (tmp_path / "counts.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("page", ["README.md", "docs/command-line.md", "docs/recipes.md"])
def test_the_documented_commands_print_what_is_shown(page):
    blocks = (ROOT / page).read_text(encoding="utf-8").split("$ cyclesieve ")[1:]
    assert blocks
    for block in blocks:
        arguments, _, shown = block.partition("```")[0].partition("\n")
        assert run(arguments).stdout == shown


def test_estimates_mark_what_is_exact(tmp_path):
    found = as_json(f"estimate - -l 12 --seed 1 {plot(tmp_path / 'e.png')}", complete(60))
    assert (found["value"][3], found["exact"][3], found["exact"][12]) == (math.comb(60, 3), True, False)
    assert found["low"][12] < math.perm(60, 12) / 24 < found["high"][12]
    assert (tmp_path / "e.png").stat().st_size > 1000


def test_balance_merges_only_edges_of_the_same_sign(tmp_path):
    edges = "% sym\n1 2 1\n1 2 -1\n2 3 1\n2 3 5\n3 1 1\n"
    found = as_json(f"balance - {plot(tmp_path / 'b.png')}", edges)
    assert (found["positive"], found["negative"]) == ([0, 0, 0, 1], [0, 0, 1, 1])
    assert found["negative_fraction"] == [None, None, 1, 0.5]
    assert (tmp_path / "b.png").stat().st_size > 1000
