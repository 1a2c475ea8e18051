"""The report: the page with all its figures inside."""

from byway._errors import notify
from byway._storage.atomic import replacing
from byway._web.content import page_content
from byway._web.html import page
from byway._web.study import Study
from byway._web.topics.closures import ClosureContent
from byway._web.topics.failures import failures_content
from byway._web.topics.load import load_content, load_under
from byway._work.workers import Workers


def write_report(study: Study, path: str, workers: Workers) -> None:
    content = page_content(study) | {"ranking": failures_content(study, workers)}
    if study.traffic is not None:
        content["load"] = load_content(study.traffic, study.groups, workers)
    if study.has_closures:
        content["scenario"] = scenario = {"closures": ClosureContent(study.trips, workers)(study.closures)}
        if "harm" not in scenario["closures"]:
            notify("the harm of the closures to all trips would take too long for the page; `byway impact` gives it.")
        if study.traffic is not None:
            scenario["load"] = load_under(study.traffic, study.closures.nodes, study.closures.links)
    text = page(content, live=False)
    with replacing(path) as file:
        file.write(text.encode())
