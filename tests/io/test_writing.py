"""Written trees: nothing is lost on the way, and `verify` reads them all back."""

import csv
import json
import math
import warnings
from decimal import Decimal
from fractions import Fraction

import geopandas
import networkx as nx
import openpyxl
import pytest
from samples import STATION

import mist
from mist._cli import main

EXTENSIONS = ["csv", "tsv", "xlsx", "txt", "json", "graphml", "geojson"]
NAMES = [
    [" pad ", "pad", "pad ", "a b", "a  b", "a\tb", "a\nb", "a\rb", " "],
    ["\x1b[0m", "\\x1b[0m", "\0", "\x01", "\ufeff", "\ud800", "=1+1", "'=1+1", "#a", "%b", "//c"],
    ["(a", "b)", "(1, 2)", "p", "4", "2", "source", "target", "---", "===", "a;b", "a|b", '"'],
]


def rows_in(path):
    return list(csv.DictReader(path.read_text("utf-8").splitlines()))


@pytest.mark.parametrize("extension", EXTENSIONS)
@pytest.mark.parametrize("names", NAMES)
def test_verify_reads_back_any_ids(write, tmp_path, capsys, names, extension):
    nodes = [{"id": name, "x": i, "y": 0} for i, name in enumerate(names)]
    links = [{"source": u, "target": v, "id": u} for u, v in nx.utils.pairwise(names)]
    graph = write("g.json", json.dumps({"nodes": nodes, "links": links}))
    mist.solve(graph).write(tree := tmp_path / f"tree.{extension}")
    assert main(["verify", str(graph), str(tree)]) == 0
    assert capsys.readouterr().out.startswith(f"valid: {len(names) - 2} internal")


@pytest.mark.parametrize("extension", ["csv", "txt", "json", "graphml", "geojson"])
def test_verify_finds_a_made_up_id(write, tmp_path, capsys, extension):
    graph, tree = write("s.inp", STATION), tmp_path / f"tree.{extension}"
    mist.solve(graph).write(tree)
    tree.write_text(tree.read_text().replace("U1", "U7"))
    assert main(["verify", str(graph), str(tree)]) == 1
    assert "has the id 'U7'" in capsys.readouterr().err


@pytest.mark.parametrize("extension", [each for each in EXTENSIONS if each != "graphml"])
def test_the_unused_links_forbid_all_but_the_tree(write, tmp_path, capsys, extension):
    graph, unused = str(write("s.inp", STATION)), str(tmp_path / f"unused.{extension}")
    assert main(["solve", graph, "--require", "id=10", "--unused", unused, "--json"]) == 0
    assert main(["solve", graph, "--forbid", unused, "--json"]) == 0
    first, second = map(json.loads, capsys.readouterr().out.splitlines())
    assert "10" in first["edge_ids"]
    assert (second["edge_ids"], second["unused_ids"]) == (first["edge_ids"], first["unused_ids"])


def test_graphml_and_json_keep_attributes_and_coordinates(write, tmp_path):
    graph = nx.Graph(title="<b>")
    graph.add_nodes_from([("a", {"x": 0.5, "y": 1.0, "on": True}), ("b", {"x": 2.0, "y": 3.0})])
    graph.add_edge("a", "b", km=2.5, lanes=2, note="R&D")
    nx.write_graphml(graph, tmp_path / "g.graphml")
    for source in (graph, tmp_path / "g.graphml"):
        for extension in ("graphml", "json"):
            mist.solve(source).write(tmp_path / f"t.{extension}")
        document = json.loads((tmp_path / "t.json").read_text())
        assert document["edges"] == [["a", "b"]]
        for tree in (
            nx.read_graphml(tmp_path / "t.graphml"),
            nx.node_link_graph(document, edges="links"),
        ):
            assert tree.edges["a", "b"] == graph.edges["a", "b"]
            assert tree.nodes["a"].items() >= graph.nodes["a"].items()
            assert tree.graph["title"] == "<b>"
    mist.solve(write("s.inp", STATION)).write(tmp_path / "t.graphml")
    well = nx.read_graphml(tmp_path / "t.graphml").nodes["Well"]
    assert well == {"kind": "reservoir", "x": 0, "y": 0, "leaf": True}


def test_tables_keep_the_other_columns(write, tmp_path):
    result = mist.solve(write("g.csv", "name;from;to;drop;Source;code\nP1;a;b;-1,5;=A1;007\n"))
    result.write(tmp_path / "t.csv")
    row = {"source": "a", "target": "b", "id": "P1", "drop": "-1,5", "code": "007"}
    assert rows_in(tmp_path / "t.csv") == [row | {"input_Source": "'=A1"}]
    result.write(tmp_path / "t.xlsx")
    cells = openpyxl.load_workbook(tmp_path / "t.xlsx").active[2]
    assert [cell.value for cell in cells] == ["a", "b", "P1", -1.5, "=A1", "007"]
    assert [cell.data_type for cell in cells] == list("sssnss")


def test_a_renamed_column_replaces_no_other(write, tmp_path):
    table = write("g.csv", "from,to,direction,input_direction\na,b,north,up\n")
    mist.solve(table, sources=["a"]).write(tmp_path / "t.csv")
    (row,) = rows_in(tmp_path / "t.csv")
    names = "direction", "input_input_direction", "input_direction"
    assert [row[name] for name in names] == ["forward", "north", "up"]


def written_column(result, path, name):
    """In the order of the tree's links, with None where one has no value."""
    result.write(path)
    if path.suffix == ".xlsx":
        head, *rows = openpyxl.load_workbook(path).active.values
        return [row[head.index(name)] for row in rows]
    if path.suffix == ".json":
        return [link.get(name) for link in json.loads(path.read_text())["links"]]
    tree = nx.read_graphml(path)
    return [tree.edges[str(u), str(v)].get(name) for u, v in result.edges]


@pytest.mark.parametrize("extension", ["xlsx", "graphml", "json"])
@pytest.mark.parametrize(
    ("separator", "cells", "values"),
    [
        (",", "2.50|300.0|0.123456789", [2.5, 300, 0.123456789]),
        (",", "-4|1e-05|12345678901", [-4, 1e-5, 12345678901]),
        (",", ".5||2.5E3", [0.5, None, 2500]),
        (";", "2,5|1.200,75|3", [2.5, 1200.75, 3]),
        (",", "042|7|0", None),
        (",", "12E3|4|5", None),
        (",", "+4930123456|1|2", None),
        (",", "12345678901234567890|1|2", None),
        (",", "$5|$6|$7", None),
        (";", "2.000|500|750", None),
        (";", "1,2|3,4,5|x", None),
    ],
)
def test_a_column_is_numbers_or_text(write, tmp_path, extension, separator, cells, values):
    cells = cells.split("|")
    rows = [("from", "to", "x"), *zip("abc", "bcd", cells, strict=True)]
    result = mist.solve(write("g.csv", "\n".join(map(separator.join, rows))))
    assert written_column(result, tmp_path / f"t.{extension}", "x") == (values or cells)


def test_text_among_numbers(write, tmp_path):
    result = mist.solve(write("g.csv", "from,to,km,note\n1,2,1.50,2.50\n2,3,NA,later\n"))
    assert written_column(result, tmp_path / "t.xlsx", "km") == [1.5, "NA"]
    assert written_column(result, tmp_path / "t.xlsx", "note") == [2.5, "later"]
    assert written_column(result, tmp_path / "t.xlsx", "source") == [1, 2]
    assert written_column(result, tmp_path / "t.graphml", "km") == [1.5, None]
    assert written_column(result, tmp_path / "t.graphml", "note") == ["2.50", "later"]


def test_a_code_outside_the_tree_counts(write, tmp_path):
    graph = write("g.csv", "from,to,zone\na,b,10\nb,c,20\nc,a,05\n")
    result = mist.solve(graph, forbidden=["zone=05"])
    assert written_column(result, tmp_path / "t.xlsx", "zone") == ["10", "20"]


def test_an_objects_numbers_and_text_keep_their_kinds(tmp_path):
    graph = nx.Graph()
    graph.add_edge("a", "b", km=Decimal("1.25"), limit=math.inf, zip="10115")
    graph.add_edge("b", "c", km=Fraction(1, 2), limit=4.0, zip="80331")
    result = mist.solve(graph)
    for extension in ("xlsx", "graphml", "json"):
        assert written_column(result, tmp_path / f"t.{extension}", "km") == [1.25, 0.5]
    assert written_column(result, tmp_path / "t.graphml", "limit") == [math.inf, 4]
    assert written_column(result, tmp_path / "t.graphml", "zip") == ["10115", "80331"]


def test_the_advice_for_a_shapefile_works(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = mist.solve(write("s.inp", STATION))
    result.write("tree.geojson")
    for name in ("tree.shp", "tree.gpkg"):
        with pytest.raises(mist.MistError) as caught:
            result.write(name)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            eval(str(caught.value).partition(" lines with ")[2], {"geopandas": geopandas})
        assert len(geopandas.read_file(name)) == len(result.edges)


def test_required_links_in_parallel_are_written_too(write, tmp_path):
    mist.solve(write("s.inp", STATION), required="kind=pump").write(tmp_path / "t.csv")
    assert {"source": "Well", "target": "A", "id": "U1", "parallel_ids": "U2"} in rows_in(
        tmp_path / "t.csv"
    )


def test_geojson_has_the_lines_with_their_bends_and_the_points(write, tmp_path):
    mist.solve(write("s.inp", STATION), required=["10", "12"]).write(tmp_path / "t.geojson")
    features = json.loads((tmp_path / "t.geojson").read_text())["features"]
    lines = {f["properties"]["id"]: f for f in features if f["geometry"]["type"] == "LineString"}
    assert set(lines) == {"U1", "10", "12"}
    assert lines["10"]["geometry"]["coordinates"] == [[1, 0], [1, 1], [2, 1]]
    assert lines["10"]["properties"]["diameter"] == 300
    roles = {f["properties"]["vertex"]: f["properties"]["role"] for f in features[3:]}
    assert roles == {"A": "junction", "B": "leaf", "C": "leaf", "Well": "leaf"}
    assert sorted(mist.read(tmp_path / "t.geojson").vertices) == sorted(roles)


@pytest.mark.parametrize("extension", ["csv", "json", "graphml", "txt", "xlsx"])
def test_labels_of_any_kind_stay_apart(tmp_path, extension):
    labels = [0, "0", (1, 2), frozenset({3}), 1.5]
    mist.solve(list(nx.utils.pairwise(labels))).write(path := tmp_path / f"t.{extension}")
    count = len(json.loads(path.read_text())["nodes"]) if extension == "json" else mist.read(path).n
    assert count == 5


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["-o", "t.inp"], "must be an EPANET model too"),
        (["-o", "t.m"], "must be a MATPOWER case too"),
        (["-o", "my-tree.m"], "must be an identifier"),
        (["-o", "t.geojson"], "needs coordinates"),
        (["--unused", "u.inp"], "use .csv"),
        (["--unused", "t.csv", "-o", "t.csv"], "will not overwrite"),
        (["--unused", "-", "--json"], "both want standard output"),
    ],
)
def test_what_cannot_be_written_is_refused_before_the_solve(
    write, tmp_path, monkeypatch, capsys, flags, message
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("mist._cli.solve.solve", None)
    assert main(["solve", str(write("g.txt", "1 2\n")), *flags]) == 2
    assert message in capsys.readouterr().err
    assert len(list(tmp_path.iterdir())) == 1


def test_a_tree_never_replaces_its_input(write):
    source = write("s.inp", STATION)
    with pytest.raises(mist.MistError, match="will not overwrite"):
        mist.solve(source).write(source)
    assert source.read_text() == STATION
