"""The weighted-moment engine behind MTM, MWM, CMTM and the Kumaraswamy estimator."""
