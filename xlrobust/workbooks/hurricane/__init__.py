"""The template that rebuilds the published fits to 30 hurricanes."""

from xlrobust.published import hurricanes
from xlrobust.workbooks.hurricane import charts, exhibit, results, steps
from xlrobust.workbooks.worked import numerics
from xlrobust.workbooks.writing.audit import Audit
from xlrobust.workbooks.writing.book import Book


def hurricane_book() -> Book:
    """The whole workbook."""
    book = Book("Robust fits to the 30 most damaging US hurricanes")
    audit = Audit(
        book,
        "Two papers fit a lognormal and a log-logistic to these losses and price the layer of 20 billion in excess of "
        "5 billion. They compare maximum likelihood (MLE) with three trimmed (T1 to T3) and three winsorized "
        "(W1 to W3) fits. This workbook rebuilds every step.",
        "Start on the Exhibit sheet. It sets the original data beside the modified data, in which the largest loss is "
        "ten times as large: the lognormal MLE premium rises by almost a quarter, and no robust premium moves.",
    )
    front = book.add_sheet("Exhibit", "The inputs, the results and four charts.", exhibit.WIDTHS)
    fits = book.add_sheet("Fits", "Each estimate and distance, with its check.", results.FIT_WIDTHS, landscape=True)
    premiums = book.add_sheet(
        "Premiums", "Each premium and interval, with its check.", results.PREMIUM_WIDTHS, landscape=True
    )
    data = book.add_sheet("Data", "The 30 losses, and the empirical premium.", steps.DATA_WIDTHS)
    weights = book.add_sheet("Weights", "The ordered losses, their logs, and each fit's weights.", steps.WEIGHT_WIDTHS)
    models = {}
    for sample in steps.SAMPLES:
        for family, name in zip(hurricanes.FAMILIES, ("Lognormal", "Log-logistic"), strict=True):
            purpose = f"From the weights to the {name.lower()} premiums, on the {sample} data."
            title = name if sample == "original" else f"{name}, {sample}"
            models[sample, family] = book.add_sheet(title, purpose, steps.MODEL_WIDTHS, landscape=True)
    numerical = book.add_sheet("Numerics", numerics.PURPOSE, numerics.WIDTHS)
    plotted = book.add_sheet("Chart data", "The points that the charts draw.", charts.WIDTHS)
    printed = book.add_sheet("Printed", "The papers' own figures.", results.PRINTED_WIDTHS)

    choices = exhibit.write_inputs(front, audit)
    worked = steps.write_steps(data, weights, models, numerical, choices.modified_claim, choices.layer)
    published = results.write_printed(printed, worked, choices.modified_claim, choices.layer)
    results.write_fits(fits, audit, worked, published)
    compared = results.write_premiums(premiums, audit, worked, published, choices.layer)
    exhibit.write_table(front, worked, *compared)
    exhibit.write_charts(front, charts.write_charts(plotted, choices, worked))
    audit.finish(
        [
            f"Data: {hurricanes.DATA_SOURCE}. The papers call the period 1925 to 1995, but their sample includes the "
            "storms of 1900, 1915 and 1919.",
            f"Trimmed moments: {hurricanes.MTM_SOURCE}.",
            f"Winsorized moments: {hurricanes.MWM_SOURCE}.",
        ]
    )
    return book
