"""How one group's thickness, best places and volumes follow from its probability."""

from lithoscope import properties, prospects
from lithoscope.data import Geometry, Outline, Volume
from lithoscope.properties import NetThickness, Zone
from lithoscope.records import record
from lithoscope.study.steps.products.groups import FaciesGroup
from lithoscope.study.steps.products.reservoir import Sourced, reservoir_of
from lithoscope.study.steps.products.settings import ProductSettings


@record
class Assessment:
    """``wells`` are the inline and crossline of each that is drilled."""

    settings: ProductSettings
    zone: Zone
    group: FaciesGroup
    polygons: list[Outline]
    wells: list[tuple[float, float]]

    def thickness(self, probability: Volume) -> NetThickness:
        group, geometry = self.group, probability.geometry
        return properties.thickness_maps(
            probability,
            velocity=group.velocity,
            zone=self.zone,
            cutoff=self.settings.cutoff_m,
            correlation=group.errors.vertical,
            charge=group.fill.charge_at(geometry.inline, geometry.crossline),
        )

    def locations(self, maps: NetThickness, geometry: Geometry) -> tuple[prospects.Location, ...]:
        count = self.settings.locations * self.group.is_pay
        return prospects.best_locations(
            maps, geometry, count, spacing=self.settings.spacing_m, wells=self.wells
        )

    def volumes(
        self, probability: Volume, bodies: properties.ConnectedBodies | None = None, *, sampling: float = 1.0
    ) -> tuple[prospects.Volumetrics, dict[str, Sourced]]:
        """With the source of each property. The probability may hold only one trace in ``sampling``."""
        reservoir, sources = reservoir_of(self.settings, self.group)
        found = prospects.volumetrics(
            probability,
            reservoir,
            zone=Zone(*(horizon and horizon.filled() for horizon in (self.zone.top, self.zone.base))),
            fill=self.group.fill,
            polygons=self.polygons,
            bodies=bodies,
            errors=self.group.errors,
            bin_area=self.settings.bin_area_m2 and self.settings.bin_area_m2 * sampling,
        )
        return found, sources


class Assessments(dict[str, Assessment]):
    """By the name of the group."""
