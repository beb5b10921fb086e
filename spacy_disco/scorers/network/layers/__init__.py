"""Our own thinc layers, which run on the kernels in `native`. Read `encoder.py` first."""
