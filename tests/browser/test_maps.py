import re
from itertools import combinations

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from tbmodel.results.scales import BURDEN, NO_DATA
from tests.driver import is_colour

SEA = "#dcf0f2"


def within(pixels, box):
    return pixels[int(box["top"]) : int(box["bottom"]), int(box["left"]) : int(box["right"])]


def dark(pixels):
    return pixels.max(axis=2) < 90


def overlap(first, second):
    across = first["left"] < second["right"] and second["left"] < first["right"]
    return across and first["top"] < second["bottom"] and second["top"] < first["bottom"]


def test_names_arrows_fitted_colours_circles_and_the_image(visit, server, tmp_path):
    visit.open(f"{server.url}/weights")
    plain = visit.painted_map(BURDEN)
    names = visit.map_names("Jawa Timur")
    before = visit.map_pixels(overlay=True)
    boxes = {box["name"]: box for box in names}
    assert len(names) > 20
    assert not any(overlap(*pair) for pair in combinations(names, 2))
    assert all(dark(within(before, box)).sum() > dark(within(plain, box)).sum() + 10 for box in names)
    assert is_colour(plain, SEA).mean() > 0.5 > 0.001 > is_colour(plain, NO_DATA).mean()

    # Indonesia spans 46 degrees, or 5,120 km. The bar runs along the bottom left.
    land = np.flatnonzero(sum(is_colour(plain, colour) for colour in BURDEN).any(axis=0))
    bar = (before[-10:-6, :120].max(axis=2) < 150).any(axis=0)
    bar_pixels = np.argmin(bar[12:]) + 2
    expect(visit.page.locator(".tb-signs")).to_have_attribute("aria-label", re.compile(", 500 km$"))
    assert bar_pixels / np.ptp(land) == pytest.approx(500 / 5120, rel=0.06)

    visit.slide("rr-0-1", "PageUp")
    expect(visit.page.locator(".tb-legend")).to_contain_text("More cases")
    expect(visit.page.locator(".tb-signs")).to_have_attribute("aria-label", re.compile(r", \+[\d,]+, −[\d,]+, 500 km$"))
    java = boxes["Jawa Barat"] | {"right": boxes["Jawa Timur"]["right"], "bottom": boxes["Jawa Timur"]["bottom"]}
    after = visit.map_pixels(overlay=True)
    is_arrow = is_colour(after, "#a50f5d") | is_colour(after, "#0b5cad")
    assert within(is_arrow, java).sum() > 0.1 * within(~is_colour(plain, SEA), java).sum()
    assert not is_arrow[: len(is_arrow) // 2].any()

    with visit.page.expect_download() as started:
        visit.page.get_by_role("button", name="Download as an image").click()
    assert "illustrative" in started.value.suggested_filename
    started.value.save_as(tmp_path / "map.png")
    slide = np.asarray(Image.open(tmp_path / "map.png").convert("RGB")).astype(int)
    assert slide.shape == (1080, 1920, 3)
    assert is_colour(slide[:100], "#14505c").sum() > 2000  # the title
    assert is_colour(slide[100:150], "#55267a").sum() > 200  # the label
    assert is_colour(slide[160:890], BURDEN[2]).sum() > 10_000  # the map
    assert all(is_colour(slide[900:], colour).sum() > 2000 for colour in BURDEN)  # the legend

    visit.press("Reset")
    for _step in range(3):
        visit.press("Zoom in")
    visit.map_names("Kab. Mamuju")
    usual = visit.page.locator(".tb-ramp").inner_text()
    visit.press("Fit the colours to this view")
    expect(visit.page.locator(".tb-ramp")).not_to_have_text(usual, use_inner_text=True)
    expect(visit.page.locator(".tb-legend")).to_contain_text("Colours fitted to this view")

    visit.press("Circles sized by people")
    expect(visit.page.locator(".tb-keys")).to_contain_text("million people")
    visit.wait_for_map(lambda pixels: is_colour(pixels, "#f4f1ea").mean() > 0.1)
    visit.painted_map(BURDEN, colours=2)

    visit.open(f"{server.url}/weights?district=3204")
    visit.slide("rr-0-1", "PageUp")
    expect(visit.page.locator(".tb-legend")).to_contain_text("More cases")
    assert len(visit.map_names("Kab. Bandung")) > 15  # a name stands beside its arrow
