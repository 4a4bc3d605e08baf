"""What a printed page does with more than it has room for."""

from tbmodel.export.plan.brief import plan_brief
from tbmodel.models.access.facilities import Facility, Network
from tbmodel.models.shared.uncertainty import Sampling
from tbmodel.project import Project
from tbmodel.results.plan.planning import Planning
from tbmodel.results.scope import Scope
from tests.baselines.reading import html_lines
from tests.builders import random_inputs


def test_a_brief_lists_the_first_districts_and_sites_and_says_how_many_there_are():
    sites = tuple(Facility(f"new-{number}", f"Site {number}", "new", number, 0) for number in range(1, 13))
    project = Project("Large", random_inputs(3, districts=27)).deciding(sampling=Sampling(100))
    project = project.deciding(network=Network(added=sites))
    lines = html_lines(plan_brief(project, Scope()).decode())
    assert [line.partition(".")[0] for line in lines if "has them all" in line] == [
        "These are 10 of 12",
        "These are 25 of 27",
    ]
    assert [line.split(" | ")[1] for line in lines if "Open a site" in line] == [site.name for site in sites[:10]]
    ranked = Planning(project).districts.sort_values(["extra", "cases"], ascending=False)["area_name"]
    assert [line.partition(" | ")[0] for line in lines if line.startswith("District 0")] == ranked.tolist()[:25]
