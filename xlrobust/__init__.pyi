from .averages.high_low import axhl as axhl
from .averages.huber import huber_implied_k as huber_implied_k
from .averages.huber import huber_outliers as huber_outliers
from .averages.huber import huberm as huberm
from .averages.huber import madn as madn
from .errors import CalculationError as CalculationError
from .errors import InputError as InputError
from .errors import NotAvailableError as NotAvailableError
from .errors import XlRobustError as XlRobustError

__version__: str
