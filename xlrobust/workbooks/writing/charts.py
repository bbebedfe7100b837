"""Native charts in the house style."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.calc.cells import Calculator
from xlrobust.workbooks.calc.values import ErrorValue, as_block
from xlrobust.workbooks.writing import styles

_FONT = {"name": styles.FONT, "size": 9, "color": styles.GREY, "bold": False}


class Series(NamedTuple):
    """One set of points. `name` is our own text, or a cell."""

    name: str | Area
    x: Area
    y: Area
    colour: str
    look: Literal["bars", "points", "dots", "line", "dashes", "line with points", "unseen"]
    in_legend: bool = True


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
    stacked: bool = False
    x_log: bool = False
    y_log: bool = False
    x_range: tuple[float | None, float | None] = (None, None)
    y_to: float | None = None


def draw(chart: Chart, workbook: Any, cells: Calculator) -> Any:
    """`chart` as an XlsxWriter chart."""
    has_bars = chart.series[0].look == "bars"
    kind = {"type": "column" if has_bars else "line" if chart.categories else "scatter"}
    drawn = workbook.add_chart(kind | {"subtype": "stacked"} if chart.stacked else kind)
    lines = workbook.add_chart({"type": "line"}) if has_bars and chart.series[-1].look != "bars" else drawn
    for series in chart.series:
        (drawn if series.look == "bars" else lines).add_series(_series(series, cells) | {"gap": chart.bar_gap})
    if lines is not drawn:
        drawn.combine(lines)
    title = {"name": chart.title, "name_font": _FONT | {"size": 11, "bold": True, "color": styles.NAVY}}
    drawn.set_title(title if chart.title else {"none": True})
    across = _axis(chart.x_title, chart.x_format, chart.x_log, *chart.x_range)
    drawn.set_x_axis(across if chart.x_log else across | {"major_gridlines": {"visible": False}})
    drawn.set_y_axis(_axis(chart.y_title, chart.y_format, chart.y_log, chart.y_from, chart.y_to))
    unlisted = [index for index, series in enumerate(chart.series) if not series.in_legend]
    legend = {"position": "bottom", "font": _FONT, "delete_series": unlisted}
    drawn.set_legend(legend if len(chart.series) > 1 else {"none": True})
    drawn.set_chartarea({"border": {"color": styles.RULE}})
    return drawn


def _axis(title: str, number_format: str, log: bool, low: float | None, high: float | None) -> dict[str, Any]:
    return {
        "min": low,
        "max": high,
        "log_base": 10 if log else None,
        "name": title or None,
        "name_font": _FONT,
        "num_font": _FONT,
        "num_format": number_format,
        "label_position": "low",
        "crossing": "min",
        "line": {"color": styles.RULE},
        "major_gridlines": {"visible": True, "line": {"color": styles.PALE}},
    }


def _series(series: Series, cells: Calculator) -> dict[str, Any]:
    colour = {"color": series.colour}
    marker = {"type": "circle", "size": 6, "fill": colour, "border": colour}
    line = colour | {"width": 1.75}
    looks: dict[str, dict[str, Any]] = {
        "bars": {"fill": colour},
        "points": {"marker": marker, "line": {"none": True}},
        "dots": {"marker": marker | {"size": 4}, "line": {"none": True}},
        "line": {"marker": {"type": "none"}, "line": line},
        "dashes": {"marker": {"type": "none"}, "line": line | {"dash_type": "dash", "width": 1.25}},
        # Stretches the axes, so that two charts share a scale.
        "unseen": {"marker": {"type": "none"}, "line": {"none": True}},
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


def _stored(area: Area, cells: Calculator) -> list[object]:
    return [None if isinstance(value, ErrorValue) else value for value in as_block(cells.values(area)).flat]
