"""Pictures, from Python and from the command."""

import math
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import pytest

import matroid_parity as mp
from matroid_parity._plot.layout import node_points


def coloured_walks(figure):
    return [segment.tolist() for segment in figure.axes[0].collections[1].get_segments()]


def test_a_matching_is_drawn_at_the_nodes_own_positions():
    G = nx.path_graph(4)
    nx.set_node_attributes(G, {node: (node, node * node) for node in G}, "pos")
    figure = mp.plot(G, mp.max_weight_matching(G))
    assert coloured_walks(figure) == [[[0, 0], [1, 1]], [[2, 4], [3, 9]]]


def test_a_path_is_one_walk_at_the_given_positions():
    G = nx.path_graph(3)
    figure = mp.plot(G, mp.shortest_disjoint_paths(G, [0, 2]), positions={0: (0, 0), 1: (5, 1), 2: (2, 2)})
    assert coloured_walks(figure) == [[[0, 0], [5, 1], [2, 2]]]


def test_a_tour_shows_its_steps_and_the_edges_walked_twice():
    G = nx.lollipop_graph(3, 1)
    tour = mp.shortest_postman_tour(G, source=3)
    axes = mp.plot(G, tour).axes[0]
    colours = axes.collections[1].get_colors().tolist()
    assert [colour == colours[0] for colour in colours] == [True, True, True, True, False]
    assert [text.get_text() for text in axes.texts[len(G) :]] == ["1, 5", "2", "3", "4"]


def test_a_curve_shows_the_weights_and_their_steps():
    problem = mp.max_weight_matching(nx.Graph([(0, 1, {"weight": 2}), (2, 3, {"weight": 0.5})])).problem
    total, added = mp.plot(problem, mp.weight_by_size(problem)).axes
    assert total.lines[0].get_xydata().tolist() == [[0, 0], [1, 0.5], [2, 2.5]]
    assert added.lines[0].get_xydata().tolist() == [[1, 0.5], [2, 2]]
    huge = mp.Problem([[1, 0], [0, 1]], [10**400])
    with pytest.raises(mp.InvalidInput, match="cannot be drawn"):
        mp.plot(huge, mp.weight_by_size(huge))


def test_pins_are_marked():
    G = nx.cycle_graph(3)
    G.nodes[0]["weight"] = 9
    figure = mp.plot(G, mp.min_pinning_set(G), positions={0: (0, 0), 1: (1, 0), 2: (0, 1)})
    assert figure.axes[0].collections[-1].get_offsets().tolist() == [[1, 0], [0, 1]]


def test_names_stay_text_in_svg():
    names = ["<b>&amp;</b>", r"$\frac{$", "$x^2$", "bell\a"]
    G = nx.path_graph(names)
    mp.plot(G, mp.max_weight_matching(G), "picture.svg", title="$a$ <i>")
    texts = {text.text for text in ElementTree.parse("picture.svg").iterfind(".//{*}text")}
    assert texts == {*names[:3], r"bell\x07", "$a$ <i>"}


@pytest.mark.parametrize(
    "G",
    [
        nx.empty_graph(5),
        nx.star_graph(8),
        nx.path_graph(450),
        nx.union(nx.wheel_graph(6), nx.path_graph("abc")),
    ],
)
def test_a_layout_is_repeatable_and_keeps_nodes_apart(G):
    points = node_points(G, None)
    assert points == node_points(G, None)
    assert min(math.dist(a, b) for a, b in combinations(points.values(), 2)) > 1e-3


def test_the_empty_graph_has_a_picture():
    mp.plot(nx.Graph(), mp.max_weight_matching(nx.Graph()), "empty.png")
    assert Path("empty.png").read_bytes().startswith(b"\x89PNG")


def test_what_cannot_be_drawn_is_refused():
    G = nx.path_graph(4)
    matching = mp.max_weight_matching(G)
    with pytest.raises(mp.InvalidInput, match="not in the graph"):
        mp.plot(nx.path_graph(2), matching)
    with pytest.raises(mp.InvalidInput, match="needs a position"):
        mp.plot(G, matching, positions={0: (0, 0)})
    with pytest.raises(mp.InvalidInput, match="to draw"):
        mp.plot(G, mp.maximum_genus(G))


@pytest.mark.parametrize(
    ("words", "name", "start"),
    [
        ("matching examples/partners.csv", "picture.svg", b"<?xml"),
        ("paths examples/towns.stp", "picture.PNG", b"\x89PNG"),
        ("pin examples/bars.csv --nodes examples/joints.csv", "picture.pdf", b"%PDF"),
    ],
)
def test_the_command_draws_the_same_file_each_time(run, words, name, start):
    assert run(f"{words} --plot {name}").err == run(f"{words} --plot again-{name}").err == ""
    assert Path(name).read_bytes().startswith(start)
    assert Path(name).read_bytes() == Path(f"again-{name}").read_bytes()


def test_a_table_of_costs_stands_in_two_columns():
    Path("jobs.csv").write_text(",Paint,Weld,Pack\nAnn,4,2,5\nBob,3,7,1\n")
    points = node_points(mp.read_graph("jobs.csv"), None)
    assert [x for x, _ in points.values()] == [0, 0, 1, 1, 1] and len(set(points.values())) == 5


def test_nodes_in_a_row_are_shown_by_their_names_with_room_for_them():
    G = nx.path_graph(2)
    G.nodes[0]["name"] = "Ash"
    axes = mp.plot(G, mp.max_weight_matching(G), positions={0: (0, 0), 1: (100, 0.1)}).axes[0]
    assert [text.get_text() for text in axes.texts] == ["Ash", "1"] and axes.get_ylim()[1] > 5
