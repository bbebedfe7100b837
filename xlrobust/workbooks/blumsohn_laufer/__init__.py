"""The template that rebuilds Jeng's selections on the Blumsohn-Laufer triangle."""

from xlrobust.published import umbrella
from xlrobust.workbooks.blumsohn_laufer import proof, selection, steps, tables
from xlrobust.workbooks.writing.audit import Audit
from xlrobust.workbooks.writing.book import Book


def blumsohn_laufer_book() -> Book:
    """The whole workbook."""
    book = Book("Huber's selection of loss development factors")
    audit = Audit(
        book,
        "The factors of this umbrella triangle are so unstable that the reserve is 22.0 million by their medians and "
        "33.3 million by their averages. Jeng selects them by Huber's estimate, which pulls in any factor more than k "
        "robust standard deviations (MADN) from the selection. This workbook rebuilds his Tables 6, 7 and 8.",
        "Start on Table 7, which shows the reserve at each k. Proof shows why each of its factors is right. Then "
        "enter factors on the sheet Your selection, to see their reserve and the k that each one implies.",
    )
    across = (24, *[9] * steps.STEPS)
    losses = book.add_sheet("Triangle", "The cumulative losses.", (10, *[9] * steps.AGES, 11, 9), landscape=True)
    table_6 = book.add_sheet("Table 6", "The factors and their averages, with outliers coloured.", (14, *across[1:], 9))
    table_7 = book.add_sheet("Table 7", "The selections and reserves, and a chart.", tables.TABLE_7_WIDTHS)
    table_8 = book.add_sheet("Table 8", "Which first factors are outliers at each k.", (14, *across[1:], 9))
    proving = book.add_sheet("Proof", "Each factor, capped, then averaged, gives Huber's estimate.", proof.WIDTHS)
    own = book.add_sheet(
        "Your selection", "Your factors, their implied k and reserve.", (20, *[12] * steps.STEPS), landscape=True
    )
    working = book.add_sheet("Steps", "MADN, the selections and the factors to ultimate.", across)
    implying = book.add_sheet(
        "Implied k", "The steps behind Your selection.", (24, *[12] * steps.STEPS), landscape=True
    )
    printed = book.add_sheet("Printed", "Jeng's own figures.", (24, *[9] * (steps.STEPS + 1)))
    search = book.add_sheet("Search", "The iteration that finds Huber's estimates. A reader can skip it.", across)

    triangle = steps.write_triangle(losses)
    published = tables.write_printed(printed, triangle)
    k, ratios = tables.start_table_6(table_6, triangle)
    worked = steps.write_steps(working, search, triangle, ratios, k)
    tables.finish_table_6(table_6, audit, triangle, ratios, worked, published)
    tables.write_table_7(table_7, audit, triangle, worked, published)
    tables.write_table_8(table_8, audit, worked, published)
    proof.write_proof(proving, audit, triangle, worked)
    selection.write_selection(own, implying, audit, triangle, worked)
    audit.finish([f"Data: {umbrella.DATA_SOURCE}.", f"Method and printed figures: {umbrella.PRINTED_SOURCE}."])
    return book
