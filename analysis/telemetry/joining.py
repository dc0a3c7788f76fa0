"""From lines as a GIS user drew them to reaches that meet at junctions."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.cluster.hierarchy import DisjointSet

from analysis.telemetry.network import Network, Spots

# A gap this narrow comes from rounding. It is always closed, and not worth reporting.
HAIR_M = 0.002
# A loose end closes a braid only if the way round by water is this many times the gap. Otherwise every
# short stub would be tied back to the river that it has just left.
DETOUR = 10


@dataclass(frozen=True, eq=False)
class Channels:
    """The line of each reach on the map, in metres, and the network that they form."""

    lines: np.ndarray
    network: Network

    @classmethod
    def of(cls, lines: np.ndarray) -> "Channels":
        """Cut lines where they touch or cross, drop repeats, and merge those that run on into one."""
        noded = shapely.union_all([shapely.multilinestrings(lines)])
        reaches = shapely.get_parts(shapely.line_merge(noded))
        tips = shapely.get_coordinates(shapely.get_point(reaches[:, None], [0, -1]))
        ends = np.unique(tips, axis=0, return_inverse=True)[1].reshape(-1, 2)
        return cls(reaches, Network(ends, shapely.length(reaches)))

    def bridged(self, bridges: list[shapely.LineString]) -> "Channels":
        """Add bridges. A line gets a vertex where one lands, or rounding could leave it just short."""
        if not bridges:
            return self
        lines, landings = self.lines.copy(), shapely.get_point(bridges, -1)
        for landing, reach in shapely.STRtree(self.lines).query(landings, "dwithin", 1e-6).T:
            lines[reach] = shapely.snap(lines[reach], landings[landing], 1e-6)
        return Channels.of(np.append(lines, [bridge for bridge in bridges if bridge.length > 0]))

    def loose_ends(self) -> tuple[Spots, np.ndarray]:
        """Return the ends that meet no other reach, as spots and as points on the map."""
        ends = self.network.ends
        reach, side = np.nonzero(np.bincount(ends.ravel())[ends] == 1)
        return Spots(reach, side * self.network.length_m[reach]), shapely.get_point(self.lines[reach], -side)

    def gaps(self, reach: int, others: np.ndarray) -> tuple[list[shapely.LineString], float]:
        """Return the gaps between pieces, widest first, and the width to bridge to link a reach to others."""
        piece = self.network.piece
        apart = set(piece[others])
        for tolerance_m in 4.0 ** np.arange(13):
            links, linked, needed_m = self._links(tolerance_m), DisjointSet(piece), 0.0
            for bridge, pieces in links:
                if not apart <= linked.subset(piece[reach]):
                    needed_m = bridge.length
                    linked.merge(*pieces)
            # Far wider gaps than the fixes need are slow to find among many pieces, and are other rivers.
            whole = len(links) == piece.max() or tolerance_m > (4_000 if piece.max() < 200 else 0)
            if whole and apart <= linked.subset(piece[reach]):
                return [bridge for bridge, _ in links[::-1]], needed_m
        # Closed rings have no loose end to bridge from.
        gap = shapely.shortest_line(self.lines[reach], self.lines[others[0]])
        return [gap], gap.length

    def _links(self, tolerance_m: float) -> list[tuple[shapely.LineString, tuple[int, int]]]:
        """Return the bridges from loose ends that link separate pieces of river, narrowest first."""
        piece = self.network.piece
        order = np.argsort(piece, kind="stable")
        pieces = shapely.multilinestrings(self.lines[order], indices=piece[order])
        spots, points = self.loose_ends()
        end, target = shapely.STRtree(pieces).query(shapely.buffer(points, tolerance_m, cap_style="square"))
        own = piece[spots.reach[end]]
        end, own, target = (column[own != target] for column in (end, own, target))
        bridges = shapely.shortest_line(points[end], pieces[target])
        linked = DisjointSet(piece)
        return [
            (bridges[i], (own[i], target[i]))
            for i in np.argsort(shapely.length(bridges), kind="stable")
            if bridges[i].length <= tolerance_m and linked.merge(own[i], target[i])
        ]

    def _braids(self, tolerance_m: float) -> list[shapely.LineString]:
        """Return the bridges from loose ends that rejoin their own piece of river."""
        spots, points = self.loose_ends()
        end, reach = shapely.STRtree(self.lines).query(points, "dwithin", tolerance_m)
        end, reach = (column[spots.reach[end] != reach] for column in (end, reach))
        bridges = shapely.shortest_line(points[end], self.lines[reach])
        landing = Spots(reach, shapely.line_locate_point(self.lines[reach], points[end]))
        gap_m = shapely.length(bridges)
        worthwhile = self.network.between(spots.take(end), landing) > DETOUR * np.maximum(gap_m, 1)
        chosen, used = [], set()
        for i in np.argsort(gap_m, kind="stable"):
            if worthwhile[i] and bridges[i].coords[0] not in used:
                chosen.append(bridges[i])
                used.update(bridges[i].coords)
        return chosen


def join(lines: np.ndarray, tolerance_m: float) -> tuple[Channels, list[shapely.LineString]]:
    """Return the channels once gaps up to the tolerance are bridged by straight lines, and those bridges."""
    channels = Channels.of(shapely.transform(lines, lambda points: points.round(3)))
    links = [bridge for bridge, _ in channels._links(max(tolerance_m, HAIR_M))]
    channels = channels.bridged(links)
    braids = channels._braids(max(tolerance_m, HAIR_M))
    return channels.bridged(braids), [bridge for bridge in links + braids if bridge.length > HAIR_M]
