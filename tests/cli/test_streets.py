import json
import random
from itertools import pairwise
from pathlib import Path

import gpxpy
import networkx as nx
import pytest
from shapely import LineString, wkt
from shapely.geometry import shape

import matroid_parity as mp

VILLAGE = "examples/village.graphml"


def track(path):
    (only,) = gpxpy.parse(Path(path).read_text("utf-8")).tracks
    (segment,) = only.segments
    return segment.points


def features(path):
    document = json.loads(Path(path).read_text("utf-8"))
    assert document.keys() == {"type", "features"} and document["type"] == "FeatureCollection"
    return [(shape(feature["geometry"]), feature["properties"]) for feature in document["features"]]


def write_both(G, **options):
    tour = mp.shortest_postman_tour(G, **options)
    mp.write_geojson(G, tour, "tour.geojson")
    mp.write_gpx(G, tour, "tour.gpx")


def two_corners(first, second, crs="EPSG:4326", **street):
    G = nx.Graph([("a", "b", street)], crs=crs)
    nx.set_node_attributes(G, {"a": first, "b": second}, "pos")
    return G


@pytest.mark.parametrize("seed", range(6))
def test_other_readers_find_one_track_over_every_required_street(run, seed):
    rng, G = random.Random(seed), nx.read_graphml(VILLAGE)
    source, target = rng.choices(list(G), k=2)
    near = {source, *nx.all_neighbors(G, source)} if seed else set(G)
    place = {node: (float(data["x"]), float(data["y"])) for node, data in G.nodes(data=True)}
    streets, required = [], []
    for u, v, data in G.edges(data=True):
        streets.append(
            wkt.loads(data["geometry"]) if "geometry" in data else LineString([place[u], place[v]])
        )
        data["required"] = str(u in near)  # often on one arc of the two
        required += streets[-1:] * (u in near)
    nx.write_graphml(G, "map.graphml")
    files = "--gpx t.gpx --geojson t.geojson --certificate proof.json"
    solved = run(f"postman map.graphml --undirected --source {source} --target {target} {files} --json")
    assert (solved.status, solved.err) == (0, "")
    assert run("verify map.graphml proof.json --json").json["edges"] == solved.json["edges"]

    points = [(point.longitude, point.latitude) for point in track("t.gpx")]
    lines, steps = zip(*features("t.geojson"), strict=True)
    assert (points[0], points[-1]) == (place[source], place[target])
    assert list(pairwise(points)) == [pair for line in lines for pair in pairwise(line.coords)]
    assert all(any(map(line.equals, streets)) for line in lines)
    assert all(LineString(points).covers(street) for street in required)
    for number, (line, step) in enumerate(zip(lines, steps, strict=True)):
        assert (line.coords[0], line.coords[-1]) == (place[str(step["source"])], place[str(step["target"])])
        assert step["repeated"] == any(map(line.equals, lines[:number]))
        assert step["required"] == any(map(line.equals, required))
    assert sum(step["length"] for step in steps) == pytest.approx(solved.json["weight"])
    assert sum(step["length"] for step in steps if step["repeated"]) == pytest.approx(solved.json["repeated"])


def test_one_way_streets_are_refused(run):
    done = run(f"postman {VILLAGE} --gpx tour.gpx")
    assert done.status == 2 and "'Well Yard' from 3 to 6" in done.err and "--undirected" in done.err
    assert not Path("tour.gpx").exists()


@pytest.mark.parametrize(
    ("rows", "options", "lengths"),
    [
        ("from,to,km,Required\na,b,1,yes\nb,c,2,\n", "--target c", "3, of which 0 is repeated and 2 more is"),
        ("from,to,km,required\na,b,1,0\nb,a,1,1\nb,c,2,0\nc,b,2,0\n", "", "2, of which 1 is"),
        ("from,to,km,one-way\na,b,1,no\nb,a,1,no\nb,c,2,yes\n", "--undirected", "6, of which 3 is"),
        ("from,to,km,oneway\na,b,1,yes\nb,a,1,yes\n", "--undirected", "2, of which 0 is"),
        ("u,v,osmid,length\n1,2,7,1.5\n2,1,7,1.5\n2,3,8,1\n3,2,9,1\n", "", "5.0, of which 1.5 is"),
    ],
)
def test_tables_of_streets(run, rows, options, lengths):
    Path("streets.csv").write_text(rows)
    assert f"total length {lengths}" in run(f"postman streets.csv {options}").out


def test_an_earlier_certificate_is_for_the_file_as_a_plain_graph(run):
    cases = Path(__file__).parents[1] / "formats" / "cases"
    proof = Path(__file__).with_name("postman-1.json")
    checked = run("verify --json", cases / "required-column.csv", proof).json
    assert (checked["status"], checked["weight"]) == ("verified", 57)


def test_coordinates_come_from_a_table_of_nodes_or_from_the_geometry(run):
    Path("plain.csv").write_text("from,to\na,b\n")
    Path("nodes.csv").write_text("node,lat,lon\na,48,11\nb,49,12\n")
    Path("shaped.csv").write_text('from,to,WKT\na,b,"LINESTRING Z (11 48 5, 12 49 6)"\n')
    assert run("postman plain.csv --nodes nodes.csv --gpx 1.gpx").err == ""
    assert "no crs" in run("postman shaped.csv --gpx 2.gpx").err
    for name in ("1.gpx", "2.gpx"):
        assert [(point.latitude, point.longitude) for point in track(name)] == [(48, 11), (49, 12), (48, 11)]
    done = run("postman plain.csv --csv steps.csv --geojson 3.geojson")
    assert done.status == 2 and "plain.csv: " in done.err and "node 'a' has no coordinates" in done.err
    assert not Path("steps.csv").exists()


@pytest.mark.parametrize(
    ("G", "cause"),
    [
        (two_corners((0, 0), (9, 9), "EPSG:32632"), "projected.*32632"),
        (two_corners((0, 0), (9, 9), "+proj=utm +zone=32 +datum=WGS84"), "projected"),
        (two_corners((0, 0), (9, 9), 'PROJCRS["UTM",BASEGEOGCRS["WGS 84",ID["EPSG",4326]]]'), "projected"),
        (two_corners((0, 0), (690000, 5330000), None), "node 'b'.*projected"),
        (two_corners((0, 0), (35, 139)), "swapped"),
        (two_corners((0, 0), (1, float("nan"))), "node 'b' has no coordinates"),
        (two_corners((0, 0), (1, 1), geometry=[(0, 0), (500, 0), (1, 1)]), "edge .*500"),
        (two_corners((0, 0), (1, 1), geometry="POINT (1 2)"), "must be one line"),
        (two_corners((0, 0), (1, 1), geometry="LINESTRING (1 2, 3 nan)"), "must be one line"),
    ],
)
def test_only_degrees_are_written(G, cause):
    for write in (mp.write_gpx, mp.write_geojson):
        with pytest.raises(mp.InvalidInput, match=cause):
            write(G, mp.shortest_postman_tour(G), "route")
    assert not Path("route").exists()


def test_a_route_needs_a_tour_and_its_own_graph():
    G = two_corners((0, 0), (1, 1))
    with pytest.raises(mp.InvalidInput, match="expected a tour"):
        mp.write_gpx(G, mp.max_weight_matching(G), "route")
    with pytest.raises(mp.InvalidInput, match="not in the graph"):
        mp.write_gpx(nx.create_empty_copy(G), mp.shortest_postman_tour(G), "route")


@pytest.mark.parametrize("name", ['</name>&amp;"Ö]]>', "=1+1", "007", "bell\a\ud800"])
def test_names_stay_text(name):
    write_both(two_corners((0, 0), (1, 1), name=name))
    assert [step["name"] for _, step in features("tour.geojson")] == [name, name]
    shown = name.replace("\a\ud800", r"\x07\ud800")  # XML cannot hold these
    assert [point.name for point in track("tour.gpx")] == [shown, None, None]


def test_the_corners_of_the_specifications():
    write_both(two_corners((179, 0), (-179, 2)), target="b")
    assert features("tour.geojson")[0][0].wkt == "MULTILINESTRING ((179 0, 180 1), (-180 1, -179 2))"
    write_both(two_corners((180, 0.00001), (179, 0)), required=[])
    assert features("tour.geojson") == [] and len(track("tour.gpx")) == 1
    assert 'lat="0.00001" lon="-180.0"' in Path("tour.gpx").read_text()


def test_the_picture_follows_the_streets_and_marks_the_repeats():
    G = two_corners((0, 60), (2, 60), geometry="LINESTRING (2 60, 1 61, 0 60)")
    figure = mp.plot(G, mp.shortest_postman_tour(G))
    (axes,), there = figure.axes, [[0, 60], [1, 61], [2, 60]]
    assert [line.tolist() for line in axes.collections[1].get_segments()] == [there, there[::-1]]
    assert [text.get_text() for text in figure.legends[0].texts] == ["walked once", "walked again"]
    assert axes.get_aspect() == pytest.approx(2)
