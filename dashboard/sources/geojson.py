"""GeoJSON features as records, and the check that their coordinates are degrees."""

import re
from typing import Any

from dashboard.model.errors import UserError
from dashboard.sources.remarks import quoted

THIRD = "z"  # it may be a height or a depth, and in any unit
CONVERT = "Convert it with: ogr2ogr -f GeoJSON -t_srs EPSG:4326 new.geojson FILE"
# WGS 84, and the national systems of longitude and latitude that files are published in.
_IN_DEGREES = re.compile(
    r"(?i)(CRS:?(84h?|83|27)|WGS ?84|\b(4326|4979|4258|4937|4269|4267|6318|4617|4283|7844|4167|4171"
    r"|4230|4277|4490|4612|6668|4674|4618|4619|4686|4148|4151|4737|4759))(/\w+/?)?$"
)


def check_degrees(document: Any) -> None:
    """RFC 7946 has only degrees. Files in the format of 2008 may name another `crs`."""
    match document:
        case {"crs": {"properties": {"name": name} | {"code": name} | {"href": name}}} | {
            "crs": str(name)
        } if not _IN_DEGREES.search(str(name)):
            raise UserError(
                f"its crs, {quoted(str(name))}, is not known as longitude and latitude "
                f"in degrees. {CONVERT}"
            )


def feature_records(document: Any, third: str) -> list[dict[str, Any]] | None:
    """None if it is no collection of features. `third` names a point's third coordinate."""
    match document:
        case {"type": "FeatureCollection", "features": [*features]} if all(
            isinstance(each, dict) for each in features
        ):
            check_degrees(document)
            return [_record(each, third) for each in features]
    return None


def _record(feature: dict[str, Any], third: str) -> dict[str, Any]:
    """A property wins over the feature's id and its point's place, if it has their name."""
    record = {"id": feature["id"]} if "id" in feature else {}
    record |= own if isinstance(own := feature.get("properties"), dict) else {}
    match feature.get("geometry"):
        case {"type": "Point", "coordinates": [east, north, *further]}:
            place = zip(("latitude", "longitude", third), (north, east, *further), strict=False)
            record |= {name: each for name, each in place if name not in record}
    return record
