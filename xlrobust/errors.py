"""The failures that xlrobust raises on purpose. Each message names the cause, then the remedy."""


class XlRobustError(ValueError):
    """Base of every failure that xlrobust reports."""


class InputError(XlRobustError):
    """An input is of the wrong kind or shape, or cannot be read. A cell shows #VALUE!."""


class CalculationError(XlRobustError):
    """A number is out of range, or the numbers allow no result. A cell shows #NUM!."""


class NotAvailableError(XlRobustError):
    """The input is sound, but the value asked for does not exist. A cell shows #N/A."""
