"""A table with one link per row."""

from collections.abc import Sequence

from byway._graph.builder import GraphBuilder
from byway._graph.labels import Labels
from byway._graph.numbering import number_labels
from byway._graph.weights import Place
from byway._io.files.options import Options
from byway._io.files.tables.delimited import IsHeader, names_pairs
from byway._io.files.tables.headers import key
from byway._io.files.tables.margins import without_margins
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.columns import Column, TextColumn, read_labels
from byway._io.networks.tables.ends import clean_ends
from byway._io.networks.tables.meaning import Known, read_columns
from byway._io.networks.tables.object_ends import builder_of_objects
from byway._io.networks.tables.plausibility import check_rows
from byway._io.networks.tables.point_ends import read_point_ends


def header_test(options: Options) -> IsHeader:
    """A header is the row that holds the columns which the user named, or else the usual names."""
    given = [str(name) for name in (options.source_column, options.target_column) if name is not None]
    wanted = {key(name) for name in given if not name.isdigit()}

    def has_wanted(cells: Sequence[str]) -> bool:
        return wanted <= set(map(key, cells))

    return has_wanted if wanted else names_pairs


def read_edge_table(sheet: Sheet, options: Options, known: Known | None = None) -> GraphBuilder:
    if (placed := read_point_ends(sheet, options, known or Known())) is not None:
        return placed
    source, target = sheet.ends(options)
    sheet = without_margins(sheet, (source, target))
    builder = builder_of_objects(sheet, (source, target)) or _number_ends(
        sheet.column(source), sheet.column(target), sheet.place
    )
    check_rows(builder, sheet, (source, target), are_named=options.target_column is not None)
    builder.name = sheet.title
    clean_ends(builder, sheet, (source, target))
    return read_columns(builder, sheet, options, (source, target), known or Known())


def _number_ends(tails: Column, heads: Column, place: Place) -> GraphBuilder:
    """Text is numbered as bytes first, so that only distinct ids become Python objects."""
    small_integers = all(text.isdigit() and len(text) < 8 for text in tails.sample())  # quicker still
    if isinstance(tails, TextColumn) and isinstance(heads, TextColumn) and not small_integers:
        distinct, rows, codes = tails.distinct_with(heads)
        (ids,) = read_labels((distinct, lambda index: place(rows[index])))
        if isinstance(ids, list) and isinstance(ids[0], str) and distinct.is_verbatim(ids):
            return GraphBuilder(Labels(ids), codes[0::2], codes[1::2], place)
        labels, numbers = number_labels(ids, place)  # integers ascend, and trimming may have made cells equal
        return GraphBuilder(Labels(labels), numbers[codes[0::2]], numbers[codes[1::2]], place)
    tail_ids, head_ids = read_labels((tails, place), (heads, place))
    return GraphBuilder.of_ends(tail_ids, head_ids, place=place)
