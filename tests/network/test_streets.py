"""From a street map to a network: `split`, `attach`, drawn lengths, and a file's terminals."""

import itertools
import json
import math
import pickle
import random

import pytest

import mist
from mist._api.source import as_graph
from mist._io.side_files.terminals import read_terminals
from mist._io.source import load

METRES = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::25832"}}
DEGREE = 6_371_008.8 * math.pi / 180


def layer(kind, shapes, properties=(), crs=METRES):
    features = [
        {"type": "Feature", "properties": data, "geometry": {"type": kind, "coordinates": shape}}
        for shape, data in itertools.zip_longest(shapes, properties)
    ]
    return json.loads(json.dumps({"type": "FeatureCollection", "crs": crs, "features": features}))


def lines(*courses, **options):
    return layer("LineString", courses, **options)


def length(graph):
    return mist.design(graph, edge_cost="geometry", forest=True).cost


def services(graph):
    return {k.target: k.source for k in graph.links if k.data.get("kind") == "service"}


def test_lines_join_where_they_share_a_point_and_not_where_they_only_cross():
    streets = lines(
        [(0, 0), (5, 0), (5, 0), (7, 0), (10, 0)],
        [(5, -5), (5, 0), (5, 5)],
        [(8, -5), (8, 5)],  # a bridge
        [(2, 0), (2, 3)],  # it ends on a segment
    )
    graph = mist.read(streets, split=True)
    assert (graph.n, graph.m, graph.terminals, length(graph)) == (9, 7, None, 33)
    with pytest.raises(mist.DisconnectedError, match="sizes 7, 2"):
        mist.solve(graph)
    with pytest.raises(mist.FormatError, match="split=True"):
        mist.read(streets)


def test_a_bridge_over_a_junction_stays_apart():
    cross = [(0, 5), (5, 5), (10, 5)], [(5, 0), (5, 5), (5, 10)]
    with pytest.warns(UserWarning, match=r"junction \(5, 5\) is taken to pass over"):
        assert mist.read(lines(*cross, [(0, 0), (10, 10)]), split=True).m == 5
    assert mist.read(lines(*cross, [(0, 0), (10, 10.001)]), split=True).m == 5
    with pytest.raises(mist.DisconnectedError, match="split=True"):
        mist.solve(lines(*cross))


def test_a_street_in_both_directions_is_paid_once():
    course = [(0, 0), (40, 0), (40, 30)]
    ends = [{"u": 7, "v": 8, "length": 140}, {"u": 8, "v": 7, "length": 140}]
    streets = lines(course, course[::-1], properties=ends)
    assert mist.read(streets, split=True).vertices == [7, 8]
    houses = {"a": (10, 2), "b": (10, -3), "c": (30, 1), "d": (43, -4), "e": (40, 35), "f": (20, 0)}
    graph = mist.read(streets, split=True, attach=houses)
    assert graph.terminals == list(houses)
    feet = (10, 0), (10, 0), (30, 0), (40, 0), 8, (20, 0)
    assert services(graph) == dict(zip(houses, feet, strict=True))
    assert (graph.m, length(graph)) == (graph.n - 1, 70 + 2 + 3 + 1 + 5 + 5)
    for cost in "length", [140, 140]:
        with pytest.warns(UserWarning, match="missing for 6 links"):
            assert mist.design(graph, edge_cost=cost).cost == pytest.approx(140)
    stored = pickle.loads(pickle.dumps(graph))
    assert (stored.terminals, length(stored)) == (graph.terminals, length(graph))


def gap(point, start, end):
    p, step = complex(*point) - complex(*start), complex(*end) - complex(*start)
    return abs(p - step * min(max((p / step).real, 0), 1)) if step else abs(p)


@pytest.mark.parametrize("seed", range(30))
def test_each_point_goes_to_the_nearest_line(seed):
    chance = random.Random(seed)

    def spot():
        return chance.randrange(9), chance.randrange(9)

    courses = [[spot() for _ in range(chance.randint(2, 5))] for _ in range(chance.randint(1, 9))]
    houses = [spot() for _ in range(20)]
    graph = mist.read(lines(*courses), snap=0, split=seed % 2 == 0, attach=houses)
    steps = [step for course in courses for step in itertools.pairwise(course)]
    assert len(set(graph.vertices)) == graph.n
    for name, foot in services(graph).items():
        nearest = min(gap(houses[name], *step) for step in steps)
        assert math.dist(houses[name], foot) == pytest.approx(nearest, abs=1e-9)
    drawn = list(zip(graph.links, graph._details.courses, strict=True))[: -len(houses)]
    assert all((k.source, k.target) == (tuple(c[0]), tuple(c[-1])) for k, c in drawn)
    total = sum(math.dist(*step) for _, course in drawn for step in itertools.pairwise(course))
    assert total == pytest.approx(sum(math.dist(*step) for step in steps))


def test_degrees_are_measured_on_the_ground():
    """At 60 degrees north, 3 units east are nearer than 2 units north."""
    streets = lines([(10, 60.002), (10.003, 60.002), (10.003, 59.999)], crs=None)
    graph = mist.read(streets, attach={"house": (10, 60)})
    assert services(graph)["house"] == pytest.approx((10.003, 60))
    assert length(graph) == pytest.approx(0.006 * DEGREE, rel=1e-4)


def test_buildings_files_and_frames_give_one_network(tmp_path):
    streets = lines([(0, 0), (50, 0), (100, 0)], [(50, 0), (50, 40)], properties=[{"w": 1}, {}])
    rings = [[[(x, 4), (x + 4, 4), (x + 4, 8), (x, 8), (x, 4)]] for x in (8, 78)]
    buildings = layer("Polygon", rings, [{"id": "a", "kw": 3}, {"id": "b", "kw": 4}])
    (tmp_path / "s.geojson").write_text(json.dumps(streets))
    (tmp_path / "b.geojson").write_text(json.dumps(buildings))
    (tmp_path / "b.csv").write_text("id;x;y;kw\na;10;6;3\nb;80;6;4\n")
    graphs = [
        mist.read(tmp_path / "s.geojson", split=True, attach=tmp_path / name)
        for name in ("b.geojson", "b.csv")
    ]
    frame = pytest.importorskip("geopandas").GeoDataFrame.from_features
    graphs.append(mist.read(frame(streets, 25832), split=True, attach=frame(buildings, 25832)))
    for graph in graphs:
        assert services(graph) == {"a": (10, 0), "b": (80, 0)}
        assert mist.design(graph, edge_cost="geometry", leaf_cost="kw").cost == 152 + 7
        assert [graph.links[i].data.get("w") for i in (0, 4)] == [1, None]


def test_mixed_names_are_written_as_text(tmp_path):
    graph = mist.read(lines([(0, 0), (9, 0)], properties=[{"u": 7, "v": 8}]), attach=[(4, 1)])
    mist.design(graph, edge_cost="geometry", terminals=[0, 8]).write(tmp_path / "t.geojson")
    written = [
        f["properties"] for f in json.loads((tmp_path / "t.geojson").read_text())["features"]
    ]
    assert [(each["source"], each["target"]) for each in written if "source" in each] == [
        ("(4.0, 0.0)", "8"),
        ("(4.0, 0.0)", "0"),
    ]


def test_a_name_of_both_layers_stays_with_the_point():
    streets = lines([(0, 0), (9, 0)], properties=[{"from": 1, "to": 2}])
    with pytest.warns(UserWarning, match="2 names both"):
        graph = mist.read(streets, attach={2: (4, 1)})
    assert graph.vertices == [(0, 0), (9, 0), (4, 0), 2]


@pytest.mark.parametrize(
    ("houses", "words"),
    [
        ([], "no points"),
        ([(500_000, 5_000_000)], "far from the lines"),
        ([(1, 1), (2, math.nan)], "row 1"),
        (lines([(1, 1), (2, 2)]), "feature 0 is 'a LineString'"),
        (layer("Point", [(1, 1)] * 2, [{"id": 4}] * 2), "the label 4 is repeated"),
        (layer("Point", [(1, 1)], crs={"properties": {"name": "EPSG:3857"}}), "in EPSG:3857"),
    ],
)
def test_bad_points_are_refused(houses, words):
    with pytest.raises(mist.FormatError, match=words):
        mist.read(lines([(0, 0), (9, 0)]), attach=houses)


def test_the_options_are_refused_for_other_files(tmp_path):
    (path := tmp_path / "a.txt").write_text("1 2\n2 3\n")
    for name, value in ("split", True), ("attach", [(0, 0)]):
        with pytest.raises(mist.FormatError, match=f"{name} is for the lines"):
            mist.read(path, **{name: value})
    with pytest.raises(mist.GraphError, match="has no geometry"):
        mist.design(path, edge_cost="geometry")


def test_geometry_in_a_graph_as_osmnx_makes_it():
    graph = pytest.importorskip("networkx").MultiGraph(crs="epsg:4326")
    graph.add_nodes_from((v, {"x": v, "y": 0}) for v in range(3))
    graph.add_edges_from([(0, 1, {}), (1, 2, {"geometry": "LINESTRING (1 0, 3 0, 2 0)"})])
    assert length(graph) == pytest.approx(4 * DEGREE)
    assert length([(0, 1, {"geometry": 7})]) == 7


@pytest.mark.parametrize(
    ("section", "terminals", "prizes"),
    [
        ("Terminals 2\nT 3\nT 1\nEND", [1, 3], 0),
        ("Terminals 3\nRootP 2\nTP 1 4\nTP 3 1.5\nEND", [2], 5.5),
        ("Terminals 1\nTP 1 4\nEND", [], 4),
        ("Terminals 1\nT 1 -4\nEND", None, 0),
    ],
)
def test_a_steiner_file_brings_its_terminals(tmp_path, section, terminals, prizes):
    head = "SECTION Graph\nNodes 3\nEdges 2\nE 1 2 1\nE 2 3 1\nEND\nSECTION Terminals\n"
    (path := tmp_path / "a.stp").write_text(f"{head}{section}\nEOF\n")
    graph = pickle.loads(pickle.dumps(mist.read(path)))
    assert graph.terminals == terminals
    assert not prizes or mist.design(graph, leaf_cost="prize").cost == prizes
    path.write_text(f"{head}Terminals 2\nT 3\n")
    with pytest.raises(mist.FormatError, match="2 terminals are declared, but 1"):
        mist.read(path)


@pytest.mark.parametrize("rest", ["", "Terminals 1\nT 1"])
def test_a_steiner_file_that_is_cut_among_its_terminals(tmp_path, rest):
    head = "SECTION Graph\nNodes 12\nEdges 1\nE 1 12 1\nEND\nSECTION Terminals\n"
    (path := tmp_path / "a.stp").write_text(head + rest)
    with pytest.raises(mist.FormatError, match="cut short"):
        mist.read(path)


def test_a_damaged_map_is_called_so(tmp_path):
    (path := tmp_path / "a.geojson").write_text(
        "// a remark\n" + json.dumps(lines([[0, 0], [1, 1]]))
    )
    with pytest.raises(mist.FormatError, match="line 1: bad JSON"):
        mist.read(path, split=True)


def terminals_in(path, column, cells):
    path.write_text(f"id,{column}\n" + "".join(f"{v},{cells[i]}\n" for i, v in enumerate("abc")))
    return read_terminals(load(path), as_graph([("a", "b"), ("b", "c")], False))


def test_a_column_of_flags_picks_the_terminals(tmp_path):
    path = tmp_path / "a.csv"
    for cells in ("1.0", "0.0", "1E+00"), ("Y", "n", "y"), ("x", "", "TRUE"):
        assert terminals_in(path, "is_terminal", cells) == ["a", "c"]
    assert terminals_in(path, "customer", ("Mill", "Inn", "Farm")) == ["a", "b", "c"]
    for column, cells in ("terminal", ("1", "nein", "1")), ("customer", ("0", "7", "1")):
        with pytest.raises(mist.FormatError, match=f"line 3: '{column}' must be 1 or 0"):
            terminals_in(path, column, cells)


@pytest.mark.parametrize("form", [list, str])
@pytest.mark.parametrize("banned", ["highway=service", "osmid=12"])
def test_a_merged_way_matches_each_of_its_values(form, banned):
    data = [
        {"highway": form(["residential", "service"]), "osmid": form([11, 12])},
        {"highway": "service road", "osmid": 112},
    ]
    graph = lines([[0, 0], [3, 0]], [[0, 0], [0, 4], [3, 0]], properties=data)
    assert mist.design(graph, edge_cost="geometry", forbidden=[banned]).cost == 9
