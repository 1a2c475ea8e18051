"""GraphML, streamed through expat. NetworkX would reorder the links, and merge those that share an id."""

from xml.parsers import expat

import numpy as np

from byway._core.arrays import Flags
from byway._core.errors import InputError, remark, show
from byway._graph.builder import GraphBuilder
from byway._graph.labels import Labels
from byway._io.files.source import Source
from byway._io.networks.tables.attributed import MAX_DEPTH, Attributed, Record

_DIRECTED = {"directed": True, "true": True, "1": True, "undirected": False, "false": False, "0": False}
# Some writers put others, such as the weight, beside these instead of in <data>.
_OWN_ATTRIBUTES = {"id", "source", "target", "directed", "sourceport", "targetport"}


def read_graphml(source: Source) -> GraphBuilder:
    return _Reader(source).read()


class _Reader:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._lines: dict[str, list[int]] = {"node": [], "edge": []}
        self._network = Attributed(
            source.name,
            lambda index: source.at(self._lines["node"][index]),
            lambda index: source.at(self._lines["edge"][index]),
        )
        self._names: dict[str, str] = {}
        self._key = ("", "")
        self._graph: Record | None = None
        self._open: list[tuple[str, Record, bool | None]] = []  # each element, its attributes, its edges' direction
        self._text: list[str] = []
        self._data_name = ""
        self._drawings: set[str] = set()
        self._edge_ids: list[str] = []
        self._directed: list[bool | None] = []
        self._arrows: dict[int, tuple[bool, bool]] = {}
        self._parser = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text.append
        parser.EntityDeclHandler = parser.AttlistDeclHandler = self._refuse_declaration

    def read(self) -> GraphBuilder:
        source, network = self._source, self._network
        try:
            self._parser.Parse(source.utf8.replace(b"<?xml ", b"<?xmI ", 1), True)  # decoded already; may be indented
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            raise source.error(error.lineno, f"this is not well-formed XML ({cause}); export it again") from None
        if self._graph is None:
            raise InputError(f"{source.name} has no <graph> element; check that it is GraphML.")
        if len(set(self._edge_ids) - {""}) == len(self._edge_ids):  # OSMnx repeats them, and has osmid instead
            for link, own in zip(network.links, self._edge_ids, strict=True):
                link.setdefault("id", own)
        elif all(self._edge_ids):  # they tell parallel links apart
            for link, own in zip(network.links, self._edge_ids, strict=True):
                link.setdefault("key", own)
        if any(directed is not None for directed in self._directed):
            if None in self._directed:
                line = self._lines["edge"][self._directed.index(None)]
                raise source.error(line, "this edge has no direction, but others do; give the <graph> an edgedefault")
            network.directed = np.array(self._directed)
            self._follow_arrows(network.directed)
        if {"osmid", "length"} <= set(self._names.values()):
            network.follow_osmnx()
        network.crs = self._graph.get("crs", "")
        builder = network.builder(source.options)
        if network.prefer_names and builder.labels.names is None:  # yEd's own ids name the nodes too
            builder.labels = Labels(builder.labels.values, aliases=list(map(str, network.ids)))
        return builder

    def _follow_arrows(self, directed: Flags) -> None:
        """yEd calls every graph directed. Its users say which way a line goes by its arrows."""
        network, changed = self._network, 0
        for link, (at_source, at_target) in self._arrows.items():
            if at_source and not at_target:
                network.tails[link], network.heads[link] = network.heads[link], network.tails[link]
            changed += bool(directed[link]) and (at_source or not at_target)
            directed[link] &= at_source != at_target
        if changed and self._source.options.directed is None:
            remark("direction", "by the arrows; a line with none or two is two-way")

    def _start_drawing(self, name: str, attributes: dict[str, str]) -> str:
        """Of what yEd draws, labels and arrows matter."""
        owner = next((tag for tag, _, _ in reversed(self._open) if tag in self._lines), None)
        if name == "Arrows" and owner == "edge":
            source, target = (attributes.get(end, "none") != "none" for end in ("source", "target"))
            self._arrows[len(self._network.links) - 1] = (source, target)
        if name == "NodeLabel":
            self._network.prefer_names = True
        return "label" if owner and name in ("NodeLabel", "EdgeLabel") else "foreign"

    def _error(self, message: str) -> InputError:
        return self._source.error(self._parser.CurrentLineNumber, message)

    def _refuse_declaration(self, *_: object) -> None:
        raise self._error(
            "XML entities and defaults can blow up without limit, so byway refuses them; remove the DOCTYPE"
        )

    def _direction(self, word: str | None, inherited: bool | None) -> bool | None:
        if word is not None and word.strip().lower() not in _DIRECTED:
            raise self._error(f"{show(word)} is not a direction; write directed or undirected, or true or false")
        return inherited if word is None else _DIRECTED[word.strip().lower()]

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if len(self._open) >= MAX_DEPTH:
            raise self._error(f"elements are nested more than {MAX_DEPTH} deep; flatten the graph")
        parent, record, directed = self._open[-1] if self._open else ("", {}, None)
        if parent == "label":
            self._keep_label(record)
        tag = tag.rpartition(":")[2]
        if parent in ("data", "foreign", "label"):
            tag = self._start_drawing(tag, attributes)
        network = self._network
        self._text.clear()
        if not parent and tag not in ("graphml", "graph"):
            raise self._error(f"this is XML of the kind {show(tag)}, not GraphML; export the network as GraphML or CSV")
        if tag == "data":
            self._data_name = self._names.get(attributes.get("key", ""), attributes.get("key", ""))
        elif tag in self._lines:
            record = {name: value for name, value in attributes.items() if name not in _OWN_ATTRIBUTES}
            self._lines[tag].append(self._parser.CurrentLineNumber)
            if tag == "node":
                network.ids.append(attributes.get("id"))
                network.nodes.append(record)
            else:
                network.tails.append(attributes.get("source"))
                network.heads.append(attributes.get("target"))
                network.links.append(record)
                self._edge_ids.append(attributes.get("id", ""))
                self._directed.append(self._direction(attributes.get("directed"), directed))
        elif tag == "graph":
            record, directed = {}, self._direction(attributes.get("edgedefault"), directed)
            if len(self._open) <= 1:
                if self._graph is not None:
                    raise self._error("this is a second <graph>; keep one network in a file")
                self._graph = record
        elif tag == "key":
            own = attributes.get("id", "")
            self._names[own] = attributes.get("attr.name", own)
            if "yfiles.type" in attributes:
                self._drawings.add(self._names[own])
            self._key = (attributes.get("for", "all"), self._names[own])
        elif tag == "hyperedge":
            raise self._error("a hyperedge joins more than two nodes; replace it with a node and plain edges")
        elif tag == "port":
            record = {}
        self._open.append((tag, record, directed))

    def _keep_label(self, record: Record) -> None:
        if (text := " ".join("".join(self._text).split())) and not record.get("label"):
            record["label"] = text

    def _end(self, _: str) -> None:
        tag, record, _directed = self._open.pop()
        if tag == "data":
            if self._data_name not in self._drawings:
                record[self._data_name] = "".join(self._text)
        elif tag == "label":
            self._keep_label(record)
        elif tag == "default":
            kind, name = self._key
            for kinds, defaults in (
                (("node", "all"), self._network.node_defaults),
                (("edge", "all"), self._network.link_defaults),
            ):
                if kind in kinds:
                    defaults[name] = "".join(self._text)
        self._text.clear()
