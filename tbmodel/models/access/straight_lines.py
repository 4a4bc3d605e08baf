"""Kilometres in a straight line over the globe."""

from collections.abc import Sequence

import numpy as np
import scipy

from tbmodel.models.access.ruler import NOBODY, Nearest, Pairs, Place, Reach, Ruler, no_progress
from tbmodel.models.shared.ages import Integers
from tbmodel.models.shared.posterior import Progress
from tbmodel.models.shared.surface import EARTH_KM, on_sphere
from tbmodel.models.shared.uncertainty import Floats

_MOST_PAIRS = 16_000_000  # of a site and a cell that it reaches
_CHUNK = 20_000


def chord_of(km: float) -> float:
    """The distance between two unit vectors whose places are this far apart."""
    return float(2 * np.sin(km / EARTH_KM / 2))


def _km_of(chords: Floats) -> Floats:
    km: Floats = 2 * EARTH_KM * np.arcsin(np.minimum(chords / 2, 1))
    return km


def _vectors(places: Sequence[Place] | Floats) -> Floats:
    return on_sphere(*np.reshape(places, (-1, 2)).T)


class StraightLines(Ruler[Nearest]):
    def _afresh(self, places: tuple[Place, ...]) -> Nearest:
        return _nearest_to(self.surface.vectors, places)

    def _changed(self, before: Nearest, places: tuple[Place, ...]) -> Nearest:
        place = before.renumbering(places)[before.place]
        away = before.away.copy()
        is_affected = place == NOBODY
        if new := before.lacks(places):
            # The cosine's first two terms never exceed it, so this finds every cell that a new place could win.
            least_cosine = 1 - (away / EARTH_KM) ** 2 / 2 - 1e-15
            for vector in _vectors(places)[new]:
                is_affected |= self.surface.vectors @ vector >= least_cosine
        again = _nearest_to(self.surface.vectors[is_affected], places)
        place[is_affected] = again.place
        away[is_affected] = again.away
        return Nearest(places, place, away)

    def between(self, origins: Floats, targets: Floats, limit: float, progress: Progress = no_progress) -> Pairs:
        pairs = _within(_vectors(origins), scipy.spatial.KDTree(_vectors(targets)), chord_of(limit))
        return pairs._replace(away=_km_of(pairs.away))

    def reach(self, sites: Floats, cells: Integers, limit: float, progress: Progress = no_progress) -> Reach:
        tree = scipy.spatial.KDTree(self.surface.vectors[cells])
        vectors = _vectors(sites)
        kept = _thinned(tree, vectors, chord_of(limit))
        blocks = []
        for start in range(0, len(kept), _CHUNK):
            part = kept[start : start + _CHUNK]
            pairs = _within(vectors[part], tree, chord_of(limit))
            ones = np.ones(len(pairs.away))
            blocks.append(scipy.sparse.csr_array((ones, (pairs.origin, pairs.target)), (len(part), len(cells))))
            progress((start + len(part)) / len(kept))
        return Reach(kept, scipy.sparse.vstack(blocks, format="csr"), len(kept) < len(sites))


def _nearest_to(cells: Floats, places: tuple[Place, ...]) -> Nearest:
    if not places:
        return Nearest(places, np.full(len(cells), NOBODY), np.full(len(cells), np.inf))
    chords, place = scipy.spatial.KDTree(_vectors(places)).query(cells)
    return Nearest(places, place, _km_of(chords))


def _within(origins: Floats, targets: "scipy.spatial.KDTree", chord: float) -> Pairs:
    found = scipy.spatial.KDTree(origins).sparse_distance_matrix(targets, chord, output_type="ndarray")
    return Pairs(found["i"].astype(np.int32), found["j"].astype(np.int32), found["v"])


def _thinned(cells: "scipy.spatial.KDTree", sites: Floats, chord: float) -> Integers:
    """With a long reach on a fine grid, neighbouring sites are nearly alike, so one stands for each block."""
    kept = np.arange(len(sites))
    block = chord / 12
    while True:
        sample = sites[kept[:: len(kept) // 500 + 1]]
        if len(kept) * cells.query_ball_point(sample, chord, return_length=True).mean() <= _MOST_PAIRS:
            return kept
        _blocks, first = np.unique(np.floor(sites / block), axis=0, return_index=True)
        kept = np.sort(first)
        block *= 1.3


def borders(places: Sequence[Place]) -> Floats:
    """Edges × ends × (lon, lat): the lines on which two places are equally near."""
    sites = _vectors(places)
    if len(sites) < 2:
        return np.empty((0, 2, 2))
    centre = sites.mean(axis=0) / np.linalg.norm(sites.mean(axis=0))
    hull = scipy.spatial.ConvexHull(np.vstack([sites, _ring_round(sites, centre), -centre]), qhull_options="QJ")
    corners = hull.equations[:, :3]  # on a sphere, the hull's normals are the corners of the Voronoi cells
    face, side = np.nonzero(hull.neighbors > np.arange(len(corners))[:, None])
    is_real = hull.simplices < len(sites)
    is_between_real = is_real[face].sum(axis=1) - is_real[face, side] == 2
    ends = corners[np.column_stack([face, hull.neighbors[face, side]])[is_between_real]]
    middle = np.degrees(np.arctan2(centre[1], centre[0]))
    lon = (np.degrees(np.arctan2(ends[..., 1], ends[..., 0])) - middle + 180) % 360 - 180 + middle
    return np.stack([lon, np.degrees(np.arcsin(ends[..., 2]))], axis=-1)


def _ring_round(sites: Floats, centre: Floats) -> Floats:
    """Stand-in sites, well outside the real ones, which close the outer catchments."""
    farthest = float(np.arccos(np.clip(sites @ centre, -1, 1)).max())
    radius = min(3 * farthest + 0.15, 2.5)
    across = np.linalg.svd(centre[None]).Vh[1:]
    turn = np.linspace(0, 2 * np.pi, 12, endpoint=False)
    ring: Floats = np.cos(radius) * centre + np.sin(radius) * np.column_stack([np.cos(turn), np.sin(turn)]) @ across
    return ring
