"""A pretrained Hugging Face encoder under the span scorer.

In come Docs. Out go vectors for their words. Read `encoder.py` first. Only `shim.py` imports
PyTorch, and it is itself imported only when such an encoder is built.
"""
