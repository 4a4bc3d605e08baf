"""Home: the answer for the whole country, and what to do next."""

from pages.components import focus as focusing
from pages.components import frame, measures, results, state
from pages.components.area_map import area_map
from tbmodel.export import story
from tbmodel.models import caveats

project = state.project()
inputs, burden = project.inputs, results.burden(project)
frame.headline(
    story.burden_sentence(project.name, burden.nation), caveats.illustrative_notice(inputs), caveats.caveats(inputs)
)
area_map(
    "home",
    project.boundaries,
    inputs.areas,
    measures.shading(project, "rate"),
    focusing.current(inputs.areas),
    (1300, 400),
)
