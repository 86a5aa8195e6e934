"""One batch a point of the error-rate example, without a cluster."""

import error_rates as example
import numpy as np

import galois_multcodes as mc

code = mc.ReedMullerCode(2, 7)
errors = [[example.count_errors(code, size, snr, 0) for snr in example.SNRS] for size in example.LIST_SIZES]
example.plot(code, np.array(errors), example.BATCH)
