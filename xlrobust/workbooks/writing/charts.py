"""Native charts in the house style."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.calc.cells import Cells
from xlrobust.workbooks.calc.values import ErrorValue, as_block
from xlrobust.workbooks.writing import styles

_FONT = {"name": styles.FONT, "size": 9, "color": styles.GREY, "bold": False}


class Series(NamedTuple):
    """One set of points. `name` is our own text, or a cell."""

    name: str | Area
    x: Area
    y: Area
    colour: str
    look: Literal["bars", "points", "line", "dashes", "line with points"]


class Chart(NamedTuple):
    """A scatter chart, unless x holds the names of `categories`. Bars come first among its series."""

    title: str
    x_title: str
    y_title: str
    series: Sequence[Series]
    x_format: str = "General"
    y_format: str = "General"
    y_from: float | None = None
    categories: bool = False
    bar_gap: int = 60


def draw(chart: Chart, workbook: Any, cells: Cells) -> Any:
    """`chart` as an XlsxWriter chart."""
    has_bars = chart.series[0].look == "bars"
    drawn = workbook.add_chart({"type": "column" if has_bars else "line" if chart.categories else "scatter"})
    lines = workbook.add_chart({"type": "line"}) if has_bars and chart.series[-1].look != "bars" else drawn
    for series in chart.series:
        (drawn if series.look == "bars" else lines).add_series(_series(series, cells) | {"gap": chart.bar_gap})
    if lines is not drawn:
        drawn.combine(lines)
    drawn.set_title({"name": chart.title, "name_font": _FONT | {"size": 11, "bold": True, "color": styles.NAVY}})
    drawn.set_x_axis(_axis(chart.x_title, chart.x_format) | {"major_gridlines": {"visible": False}})
    drawn.set_y_axis(_axis(chart.y_title, chart.y_format) | {"min": chart.y_from})
    drawn.set_legend({"position": "bottom", "font": _FONT} if len(chart.series) > 1 else {"none": True})
    drawn.set_chartarea({"border": {"color": styles.RULE}})
    return drawn


def _axis(title: str, number_format: str) -> dict[str, Any]:
    return {
        "name": title or None,
        "name_font": _FONT,
        "num_font": _FONT,
        "num_format": number_format,
        "label_position": "low",
        "crossing": "min",
        "line": {"color": styles.RULE},
        "major_gridlines": {"visible": True, "line": {"color": styles.PALE}},
    }


def _series(series: Series, cells: Cells) -> dict[str, Any]:
    colour = {"color": series.colour}
    marker = {"type": "circle", "size": 6, "fill": colour, "border": colour}
    line = colour | {"width": 1.75}
    looks: dict[str, dict[str, Any]] = {
        "bars": {"fill": colour},
        "points": {"marker": marker, "line": {"none": True}},
        "line": {"marker": {"type": "none"}, "line": line},
        "dashes": {"marker": {"type": "none"}, "line": line | {"dash_type": "dash", "width": 1.25}},
        "line with points": {"marker": marker, "line": line},
    }
    return looks[series.look] | {
        "name": series.name if isinstance(series.name, str) else _address(series.name)[:3],
        "categories": _address(series.x),
        "values": _address(series.y),
        # A preview draws the chart from these stored values.
        "name_data": None if isinstance(series.name, str) else _stored(series.name, cells),
        "categories_data": _stored(series.x, cells),
        "values_data": _stored(series.y, cells),
    }


def _address(area: Area) -> list[str | int]:
    return [area.sheet, area.top, area.left, area.bottom, area.right]


def _stored(area: Area, cells: Cells) -> list[object]:
    return [None if isinstance(value, ErrorValue) else value for value in as_block(cells.values(area)).flat]
