"""GMNS's allowed uses."""

import pytest

import byway

from support.maps import notices
from support.samples import told


@pytest.fixture
def read(tmp_path):
    def read(first, others="all", groups=None, **options):
        """A link of 1 from node 1 to node 2, and a way round of 4."""
        rows = [f'1,1,2,0,1,"{first}"', f'2,1,3,0,2,"{others}"', f'3,3,2,0,2,"{others}"']
        header = "link_id,from_node_id,to_node_id,directed,length,allowed_uses"
        (tmp_path / "link.csv").write_text("\n".join([header, *rows]))
        (tmp_path / "node.csv").write_text("node_id\n1\n2\n3\n")
        if groups:
            (tmp_path / "use_group.csv").write_text(f"use_group,uses\n{groups}")
        return byway.read(tmp_path, **options)

    return read


@pytest.mark.parametrize(
    ("uses", "mode", "distance"),
    [
        ("walk", None, 4),
        ("walk", "all", 1),
        ("WALK, BIKE", "foot", 1),
        ("auto", "bike", 4),
        ("bike;Auto", None, 1),
        ("hov2,bus", None, 4),
        ("auto,tram", None, 1),
        ("", None, 1),
    ],
)
def test_a_link_is_open_to_those_it_names(read, uses, mode, distance):
    with notices() as said:
        assert byway.build(read(uses, mode=mode)).distance(1, 2) == distance
    assert not said()


def test_info_counts_the_open_links(read):
    assert "car, which may use 2 of the 3 links" in told(read("walk"))


def test_groups_of_uses(read):
    groups = 'motor,"private,bus"\nprivate,"sov,motor"\nactive,"walk,bike"\n'
    assert byway.build(read("active", "motor", groups)).distance(1, 2) == 4


@pytest.mark.parametrize(
    ("uses", "message"), [(("tram",), r'line 2: .*"tram".*mode="all"'), (("walk", "walk"), r'0 of the 3.*mode="foot"')]
)
def test_what_is_unclear_is_refused(read, uses, message):
    with pytest.raises(byway.BywayError, match=message):
        read(*uses)
    assert byway.build(read(*uses, mode="all")).distance(1, 2) == 1
