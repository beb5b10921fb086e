"""The span scorer: a thinc model that says which labelled spans a sentence is likely to have."""
