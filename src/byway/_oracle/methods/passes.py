"""The passes that fill the table sets of the methods with one tree per source."""

from collections.abc import Callable
from functools import partial
from typing import Any

from byway._core.arrays import Ints
from byway._core.storage.table_set import MemoryStore, Store, TableSet
from byway._oracle.failures.appendix import bottlenecks, covered, stretches
from byway._oracle.failures.appendix.priorities import greedy_priorities, random_priorities
from byway._oracle.failures.profiles import SweptProfiles
from byway._oracle.methods import runs
from byway._oracle.methods.job import Job, table_set_name
from byway._oracle.methods.recipe import Recipe, TableSets
from byway._oracle.methods.tables import packer
from byway._oracle.trees import forest, tree


def fill_runs(job: Job, store: Store, recipe: Recipe) -> TableSets:
    return {"runs": [job.add_blocks(store, table_set_name("runs", 0), runs.TABLES, runs.RunsPacker)]}


def fill_tables(new_packer: type[packer.TablePacker], job: Job, store: Store, recipe: Recipe) -> TableSets:
    """Tables need the marks of both sides' trees, so all trees come first. Any builder's profiles will do."""
    trees = job.shelve_sides(store, "trees", forest.TABLES, forest.TreePacker, recipe.sizes)
    profiles = SweptProfiles if recipe.builder == "sweep" else stronger_oracle(job, recipe, trees)
    tables = job.shelve_sides(store, "tables", packer.TABLES, new_packer, recipe.sizes, trees, profiles)
    return {"trees": trees, "tables": tables}


def fill_bernstein_karger(job: Job, store: Store, recipe: Recipe) -> TableSets:
    trees = job.shelve_sides(store, "trees", tree.TABLES, forest.TreePacker, None)
    return _bernstein_karger(job, store, recipe, trees)[0]


def _bernstein_karger(job: Job, store: Store, recipe: Recipe, trees: list[TableSet]) -> tuple[TableSets, Ints]:
    if recipe.builder == "deterministic":
        priorities = greedy_priorities(job.network, trees, job.workers.progress)
    else:
        priorities = random_priorities(job.network.node_count, recipe.seed)
    covers = job.shelve_sides(store, "covers", covered.TABLES, covered.CoverPacker, trees, priorities)
    peaks = job.add_blocks(MemoryStore(), "range maxima", covered.PEAK_TABLES, lambda _: covered.PeakPacker(covers[0]))
    new_packer = partial(stretches.StretchPacker, trees=trees[0], covers=covers, peaks=peaks, priorities=priorities)
    tables = job.add_blocks(store, table_set_name("stretches", 0), stretches.TABLES, new_packer)
    return {"trees": trees, "covers": covers, "stretches": [tables]}, priorities


def stronger_oracle(job: Job, recipe: Recipe, trees: list[TableSet]) -> Callable[[Any], bottlenecks.BottleneckProfiles]:
    """The appendix's two oracles, as a source of profiles. They stay in memory until that is dropped."""
    table_sets, priorities = _bernstein_karger(job, MemoryStore(), recipe, trees)
    first_scale = recipe.sizes.fine.bit_length() - 1  # shorter intervals, O(L') hops, are read node by node
    anchors = job.shelve_sides(
        MemoryStore(), "anchors", bottlenecks.TABLES, bottlenecks.AnchorPacker, table_sets, priorities, first_scale
    )
    return partial(bottlenecks.BottleneckProfiles, {**table_sets, "anchors": anchors}, priorities, first_scale)
