"""The passes that fill each method's shelves."""

from functools import partial

from byway._failures.profiles import SweptProfiles
from byway._oracles.index import Recipe, Shelves
from byway._oracles.methods import METHODS
from byway._storage.shelf import Store
from byway._trees.forest import TreePacker
from byway._work.job import Job


def fill_shelves(job: Job, store: Store, recipe: Recipe) -> Shelves:
    """Tables need the marks of both sides' trees, so all trees come first."""
    method = METHODS[recipe.method]
    trees = job.shelve_sides(store, "trees", method.shelves["trees"], partial(TreePacker, job.network, recipe.sizes))
    assert method.packer is not None
    new_packer = partial(method.packer, job.network, recipe.sizes, trees, SweptProfiles)
    return {"trees": trees, "tables": job.shelve_sides(store, "tables", method.shelves["tables"], new_packer)}
