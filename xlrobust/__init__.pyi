from .averages.high_low import axhl as axhl
from .averages.huber import huber_implied_k as huber_implied_k
from .averages.huber import huber_outliers as huber_outliers
from .averages.huber import huberm as huberm
from .averages.huber import madn as madn
from .errors import CalculationError as CalculationError
from .errors import InputError as InputError
from .errors import NotAvailableError as NotAvailableError
from .errors import XlRobustError as XlRobustError
from .triangles.exhibit import Averages as Averages
from .triangles.exhibit import AveragesRow as AveragesRow
from .triangles.exhibit import ldf_table as ldf_table
from .triangles.reserves import Reserves as Reserves
from .triangles.reserves import ldf_reserve as ldf_reserve
from .triangles.selection import Selection as Selection
from .triangles.selection import ldf_outliers as ldf_outliers
from .triangles.selection import ldf_ratios as ldf_ratios
from .triangles.selection import ldf_select as ldf_select

__version__: str
