"""Excel for Windows: cell -> VBA wrapper -> the DLL of xlwings -> its COM server -> `xlrobust.udfs`."""
