"""GML. The Topology Zoo repeats labels and links without saying so, which strict parsers reject."""

import html
import re
from dataclasses import dataclass, field
from typing import Any

from byway._core.errors import InputError, show
from byway._graph.builder import GraphBuilder
from byway._io.files.source import Source
from byway._io.networks.tables.attributed import MAX_DEPTH, Attributed, Record

_TOKEN = re.compile(r'"[^"]*"?|#[^\r\n]*|[\[\]]|[^\s\[\]"]+|\r\n?|\n')
_KEY = re.compile(r"[^\W\d][\w.:-]*|_\w*")
_ENTITY = re.compile(r"&#?\w{1,20};")


@dataclass
class _List:
    line: int
    items: list[tuple[str, "str | _List"]] = field(default_factory=list)

    def lists(self, name: str) -> "list[_List]":
        return [value for own, value in self.items if own.lower() == name and isinstance(value, _List)]

    def record(self) -> Record:
        """The plain values. A repeated key gives a list, which no id or weight can be."""
        values: dict[str, list[str]] = {}
        for name, value in self.items:
            if isinstance(value, str):
                values.setdefault(name, []).append(value)
        return {name: found[0] if len(found) == 1 else found for name, found in values.items()}


def read_gml(source: Source) -> GraphBuilder:
    graphs = _parse(source).lists("graph")
    if len(graphs) != 1:
        raise InputError(f'{source.name} has {len(graphs)} blocks "graph [ ... ]"; give a GML file with one.')
    nodes, edges = graphs[0].lists("node"), graphs[0].lists("edge")
    network = Attributed(
        source.name,
        lambda index: source.at(nodes[index].line),
        lambda index: source.at(edges[index].line),
        nodes=[_with_position(node) for node in nodes],
        links=[edge.record() for edge in edges],
        prefer_names=True,
    )
    network.ids = [node.pop("id", None) for node in network.nodes]
    network.tails, network.heads = ([link.pop(end, None) for link in network.links] for end in ("source", "target"))
    directed: Any = graphs[0].record().get("directed", "0")  # undirected is the format's default
    if directed not in ("0", "1"):
        raise source.error(graphs[0].line, f"directed is {show(directed)}; write 1 or 0")
    network.directed = directed == "1"
    return network.builder(source.options)


def _with_position(node: _List) -> Record:
    drawn = {name: value for graphics in node.lists("graphics") for name, value in graphics.items if name in ("x", "y")}
    return drawn | node.record()


def _parse(source: Source) -> _List:
    stack, key, line = [_List(1)], "", 1
    for match in _TOKEN.finditer(source.utf8.decode()):
        token = match[0]
        if token[0] in "\r\n#":
            line += token[0] != "#"
        elif token == "]" and not key and len(stack) > 1:
            stack.pop()
        elif not key or token == "]":
            if not _KEY.fullmatch(token):
                raise source.error(line, f"expected a {'value' if key else 'key'}, not {show(token)}; correct it")
            key = token
        elif token == "[":
            if len(stack) > MAX_DEPTH:
                raise source.error(line, f"lists are nested more than {MAX_DEPTH} deep; flatten them")
            stack.append(_List(line))
            stack[-2].items.append((key, stack[-1]))
            key = ""
        else:
            if token[0] == '"':
                if len(token) == 1 or token[-1] != '"':
                    raise source.error(line, "a quote opens here and never closes; close it")
                line += token.count("\n")
                token = _ENTITY.sub(lambda entity: html.unescape(entity[0]), token[1:-1])
            stack[-1].items.append((key, token))
            key = ""
    if len(stack) > 1 or key:
        raise source.error(
            stack[-1].line, 'a "[" opens here and never closes; the file may be cut short, so copy it again'
        )
    return stack[0]
